"""What each column means, and the record of that while it is being decided."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from nvcore._reading.arrays import Ints, combined
from nvcore._reading.cells.dates import Dates
from nvcore._reading.columns.conventions import Export, find_export
from nvcore._reading.columns.evidence import COLUMNS_EXAMINED, Column, Rows
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, quoted_list
from nvcore._reading.options import Options, hint, listed
from nvcore._reading.vocabulary import ENGLISH_DATE_WORDS, ITEM_WORDS, is_location, key

_MOST_HOURS = 24
_FEWEST_FURTHER_LINES = 20


@dataclass
class Layout:
    """Positions of columns. A table is long, or has `item_columns`, or has `day_columns`."""

    export: Export
    dates: Dates | None = None  # of the rows, or else of the `day_columns`
    item: list[int] = field(default_factory=list)
    variants: list[int] = field(default_factory=list)  # that tell apart an item's sizes
    roles: dict[str, int] = field(default_factory=dict)  # the date and the quantities
    count: str | None = None  # how units are found, if no column has them
    item_columns: list[int] = field(default_factory=list)
    day_columns: list[int] = field(default_factory=list)
    extras: dict[str, int] = field(default_factory=dict)  # time, receipt, price and so on
    kept: dict[str, int] = field(default_factory=dict)
    unused: list[int] = field(default_factory=list)

    @property
    def is_itemised(self) -> bool:
        """Whether rows have receipts or times of day."""
        return bool(self.extras.keys() & {"receipt", "time"})


class Choices:
    """A layout in the making. The grid may gain columns, such as a date made of three."""

    def __init__(self, grid: Grid, options: Options, notes: Notes) -> None:
        self.options, self.notes = options, notes
        self.export_name, export = find_export(set(map(key, grid.names)))
        self.layout = Layout(export)
        self.taken: set[int] = set()
        self.examine(grid)

    def examine(self, grid: Grid) -> None:
        """Gather evidence afresh, as the grid or its dates have changed."""
        self.grid = grid
        self.rows = Rows(len(grid), None if self.layout.day_columns else self.layout.dates)
        self.columns = [Column(grid, position, self.rows) for position in range(len(grid.names))]

    @property
    def free(self) -> list[Column]:
        return [column for column in self.columns if column.position not in self.taken]

    @property
    def unexplained(self) -> list[Column]:
        """The first free columns that are not a receipt, a price or the like."""
        extras = self.layout.extras.values()
        return [column for column in self.free if column.position not in extras][:COLUMNS_EXAMINED]

    def extra(self, role: str) -> Column | None:
        position = self.layout.extras.get(role)
        return None if position is None else self.columns[position]

    def is_log(self) -> bool:
        """Whether a row is one sale, rather than an item's whole day."""
        if self.rows.repeat(self.item_codes(), *(shop.codes for shop in self.shops())):
            return True
        receipt, time = self.extra("receipt"), self.extra("time")
        return bool(receipt and receipt.stays_within_days) or bool(
            time and self.layout.item and time.distinct > len(self.rows.days) / 2
        )

    def describes_receipts(self, column: Column) -> bool:
        """Tell a till, a cashier or a table, which all the lines of a receipt share."""
        mark = self.extra("receipt") or self.extra("time")
        if mark is None or column.distinct < 2 or not mark.is_complete:
            return False
        further_lines = len(mark.codes) - 1 - combined(self.rows.days, mark.codes).max()
        is_fine = mark.distinct > _MOST_HOURS  # an hour is no receipt
        return (
            is_fine
            and further_lines >= _FEWEST_FURTHER_LINES
            and column.follows(self.rows.days, mark.codes)
        )

    @property
    def is_in_english(self) -> bool:
        date = self.columns[self.layout.roles["date"]]
        return not date.key or bool(date.words & ENGLISH_DATE_WORDS)

    @property
    def has_named_item(self) -> bool:
        return any(self.columns[column].words & ITEM_WORDS for column in self.layout.item)

    def shops(self) -> list[Column]:
        return [column for column in self.free if is_location(column.name)]

    def item_codes(self) -> Ints:
        """Number the items of the examined rows."""
        parts = [self.columns[c].codes for c in self.layout.item + self.layout.variants]
        return combined(*parts) if parts else np.zeros(len(self.rows.days), np.int64)

    def take(self, columns: Sequence[Column]) -> list[int]:
        self.taken.update(column.position for column in columns)
        return [column.position for column in columns]

    def assign(self, role: str, columns: Sequence[Column]) -> None:
        if len(columns) > 1:
            raise ambiguous(role, columns)
        if columns:
            self.layout.roles[role] = self.take(columns)[0]

    def named(self, keys: Collection[str]) -> list[Column]:
        return [column for column in self.free if column.key in keys]

    def named_after_prefix(self, keys: Collection[str]) -> list[Column]:
        """Find "Order lines/Product", where the columns of an order's lines share a prefix."""
        paths = {c: c.name.rpartition("/") for c in self.columns if "/" in c.name}
        if len(paths) < 2:
            return []
        ((prefix, count),) = Counter(path[0] for path in paths.values()).most_common(1)
        found = [c for c, path in paths.items() if path[0] == prefix and key(path[2]) in keys]
        is_long = count > 1 and self.rows.repeat()
        return [column for column in found if is_long and column.position not in self.taken]

    def ranked(self, keys: Sequence[str]) -> list[Column]:
        """Return the free columns that have these keys, in the keys' order."""
        return sorted(self.named(keys), key=lambda column: keys.index(column.key))

    def conventional(self, role: str) -> list[Column]:
        """Return the column in which the table's export keeps a role, if there is one."""
        return self.ranked(self.layout.export.keys(role))[:1]

    def given(self, option: str) -> list[Column]:
        """Take the columns that an option names."""
        columns = []
        for text in listed(getattr(self.options, option)):
            several = option in ("items", "ignore") and text.strip() not in self.grid.names
            for name in text.split(",") if several else [text]:
                columns += (found := self.called(option, name))
                if found[0].position in self.taken:
                    raise ValueError(
                        f"{hint(option, name)}: that column is named twice in the options"
                    )
                self.take(found)
        return columns

    def called(self, option: str, name: str) -> list[Column]:
        found = [column for column in self.columns if column.name == name.strip()]
        found = found or [column for column in self.columns if column.key == key(name) != ""]
        if not found:
            problem = f"there is no such column among {quoted_list(self.grid.names)}"
        elif len(found) > 1 and option != "ignore":
            problem = f"{len(found)} columns have that name; rename all but one"
        else:
            return found
        raise ValueError(f"{hint(option, name)}: {problem}")


def titles(columns: Sequence[Column]) -> str:
    return quoted_list([column.name for column in columns])


def ambiguous(role: str, columns: Sequence[Column]) -> ValueError:
    names = [column.name for column in columns]
    advice = " or ".join(hint(role, name) for name in names[:3])
    return ValueError(
        f"the header has several columns that could be the {role}: {titles(columns)}. "
        + (f"Pass {advice}." if len(set(names)) == len(names) else "Rename all but one.")
    )
