"""Decide what each column means."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from nvcore._reading import vocabulary
from nvcore._reading.cells.dates import looks_like_date
from nvcore._reading.cells.numbers import looks_like_number
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, counted, quoted_list
from nvcore._reading.options import Options, hint, listed
from nvcore._reading.vocabulary import key, words

AMOUNTS = ("sales", "demand")
AVAILABILITY = ("stock", "leftover", "sold_out")


@dataclass
class Layout:
    """Positions of columns. A table is long, or has `item_columns`, or has `day_columns`."""

    item: list[int] = field(default_factory=list)
    roles: dict[str, int] = field(default_factory=dict)
    item_columns: list[int] = field(default_factory=list)
    day_columns: list[int] = field(default_factory=list)
    extras: dict[str, int] = field(default_factory=dict)
    kept: dict[str, int] = field(default_factory=dict)
    unused: list[int] = field(default_factory=list)


def find_layout(grid: Grid, options: Options, notes: Notes) -> Layout:
    return _Finder(grid, options, notes).find()


class _Finder:
    def __init__(self, grid: Grid, options: Options, notes: Notes) -> None:
        self.grid, self.options, self.notes = grid, options, notes
        self.names = grid.names
        self.keys = [key(name) for name in grid.names]
        self.free = dict.fromkeys(range(len(grid.names)))  # an ordered set
        self.layout = Layout()

    def find(self) -> Layout:
        layout, options = self.layout, self.options
        self.take_given("ignore", options.ignore)
        layout.item = self.take_given("item", options.item)
        layout.item_columns = self.take_given("items", options.items)
        for role in ("date", *AMOUNTS, *AVAILABILITY):
            for column in self.take_given(role, getattr(options, role)):
                layout.roles[role] = column
        if layout.item_columns and (layout.item or layout.roles.keys() - {"date"}):
            raise ValueError(
                f"{hint('items')} is for a table with a column of sales per item, and cannot be "
                f"combined with other columns but the date. For a column of item names, pass "
                f"{hint('item')}."
            )
        for name in listed(options.keep):
            layout.kept[name] = self.columns_called("keep", name)[0]
        self.take(list(set(layout.kept.values())))
        if "date" not in layout.roles:
            self.find_date()
        if not layout.item and not layout.item_columns:
            self.find_item()
        if not layout.item_columns and not layout.day_columns:
            self.find_quantities()
            self.note_unread_stock()
        layout.unused = list(self.free)
        for role, keys in vocabulary.EXTRAS.items():
            for column in [*self.free, *layout.kept.values()]:
                if self.keys[column] in keys or (
                    role == "receipt" and vocabulary.is_receipt(self.names[column])
                ):
                    layout.extras.setdefault(role, column)
        if "date" in layout.roles:
            layout.extras.setdefault("time", layout.roles["date"])
        return layout

    def take(self, columns: list[int]) -> list[int]:
        for column in columns:
            del self.free[column]
        return columns

    def titles(self, columns: list[int]) -> str:
        return quoted_list([self.names[column] for column in columns])

    def take_given(self, option: str, given: str | Sequence[str] | None) -> list[int]:
        columns = []
        for text in listed(given):
            several = option in ("items", "ignore") and text.strip() not in self.names
            for name in text.split(",") if several else [text]:
                columns += self.take(self.columns_called(option, name))
        return columns

    def columns_called(self, option: str, name: str) -> list[int]:
        found = [c for c, title in enumerate(self.names) if title == name.strip()]
        found = found or [c for c, title in enumerate(self.names) if key(title) == key(name) != ""]
        if not found:
            problem = f"there is no such column among {quoted_list(self.names)}"
        elif len(found) > 1 and option != "ignore":
            problem = f"{len(found)} columns have that name; rename all but one"
        elif found[0] not in self.free:
            problem = "that column is named twice in the options"
        else:
            return found
        raise ValueError(f"{hint(option, name)}: {problem}")

    def named(self, keys: frozenset[str]) -> list[int]:
        return [column for column in self.free if self.keys[column] in keys]

    def fallback(self, role: str) -> list[int]:
        found = (self.named(frozenset([name])) for name in vocabulary.FALLBACKS[role])
        return [column for columns in found for column in columns]

    def ambiguous(self, role: str, columns: list[int]) -> ValueError:
        names = [self.names[column] for column in columns]
        advice = " or ".join(hint(role, name) for name in names[:3])
        return ValueError(
            f"the header has several columns that could be the {role}: {self.titles(columns)}. "
            + (f"Pass {advice}." if len(set(names)) == len(names) else "Rename all but one.")
        )

    def assign(self, role: str, columns: list[int]) -> None:
        if len(columns) > 1:
            raise self.ambiguous(role, columns)
        if columns:
            self.layout.roles[role] = self.take(columns)[0]

    def holds_dates(self, column: int) -> bool:
        sample = self.grid.sample(column, 20)
        return 2 * sum(map(looks_like_date, sample)) > len(sample)

    def holds_numbers(self, column: int) -> bool:
        if self.grid.is_numeric(column):
            return True
        for size in (10, len(self.grid) + 1):  # a new item may have only its last few days
            sample = [t for t in self.grid.sample(column, size) if not vocabulary.means_blank(t)]
            if sample:
                return 2 * sum(map(looks_like_number, sample)) >= len(sample)
        return False

    def find_date(self) -> None:
        found = self.named(frozenset(["date"])) or self.named(vocabulary.SYNONYMS["date"])
        if not found:
            days = [column for column in self.free if looks_like_date(self.names[column])]
            if len(days) > 1 and not self.layout.item_columns:
                self.layout.day_columns = self.take(self.with_misspelt_days(days))
                return
            found = [column for column in self.free if self.holds_dates(column)]
        found = found or self.fallback("date")[:1]
        if not found:
            raise ValueError(
                f"the header has no column of dates: {quoted_list(self.names)}. "
                f"Name it with {hint('date')}."
            )
        self.assign("date", found)

    def with_misspelt_days(self, days: list[int]) -> list[int]:
        """Include headers such as 2024-02-30, so that they are refused rather than skipped."""
        return [c for c in self.free if c in days or (c > days[0] and self.names[c][:1].isdigit())]

    def find_item(self) -> None:
        found = self.named(vocabulary.SYNONYMS["item"])
        if len(found) > 1 and not self.name_the_same_items(found):
            raise self.ambiguous("item", found)
        found.sort(key=lambda column: key(self.names[column]) != "item")
        found = found or self.fallback("item") or self.named(vocabulary.LOCATIONS)
        if not found and self.layout.day_columns:
            found = [column for column in self.free if column < self.layout.day_columns[0]]
            if len(found) > 1:
                raise self.ambiguous("item", found)
        self.layout.item = self.take(found[:1])

    def name_the_same_items(self, columns: list[int]) -> bool:
        """A code and a name for each item are no real choice."""
        cells = [self.grid.cells(column) for column in columns]
        filled = np.logical_and.reduce([each.where(bool) for each in cells])
        lead = cells[0]
        for other in cells[1:]:
            a, b = lead.codes[filled], other.codes[filled]
            to_b, to_a = np.zeros(len(lead.values), int), np.zeros(len(other.values), int)
            to_b[a], to_a[b] = b, a
            if (to_b[a] != b).any() or (to_a[b] != a).any():
                return False
        return bool(filled.any())

    def find_quantities(self) -> None:
        roles = self.layout.roles
        # A column that the user named is not second-guessed by one of its kin.
        groups = [group for group in (AMOUNTS, AVAILABILITY) if not roles.keys() & set(group)]
        for role in (role for group in groups for role in group):
            found = self.named(vocabulary.SYNONYMS[role])
            self.assign(role, found)
            if found and role in AVAILABILITY and key(self.names[found[0]]) != key(role):
                self.notes.tell(f"The column {self.titles(found)} was read as {role}.")
        if AMOUNTS in groups and self.is_one_of_lettered_items():
            self.free = dict.fromkeys(sorted([*self.free, roles.pop("sales")]))
        if roles.keys() & set(AMOUNTS) or {"stock", "leftover"} <= roles.keys():
            return
        figures = [column for column in self.free if self.holds_numbers(column)]
        goods = [c for c in figures if self.names[c] and not self.is_incidental(self.names[c])]
        if found := self.likely_sales(figures, goods):
            self.assign("sales", found)
            self.notes.assume(
                f"The column {self.titles(found)} was read as units sold; "
                f"otherwise pass {hint('sales')} or {hint('items')}."
            )
        elif goods and not self.layout.item and len(roles) == 1 and self.are_alike(goods):
            self.layout.item_columns = self.take(goods)
            self.notes.assume(
                f"{counted(len(goods), 'column')} read as the sales of one item each: "
                f"{self.titles(goods)}; otherwise pass {hint('items')} or {hint('sales')}."
            )
        else:
            raise ValueError(
                f"the header does not show which column holds units sold: "
                f"{quoted_list(self.names)}. Name it with {hint('sales')} or, if each item has "
                f"its own column, list those with {hint('items')}."
            )

    def note_unread_stock(self) -> None:
        if self.layout.roles.keys() & set(AVAILABILITY):
            return
        if found := [c for c in self.free if self.words_in(c) & vocabulary.AVAILABILITY_WORDS]:
            self.notes.assume(
                f"No stock was read. If {self.titles(found)} shows it, pass {hint('stock')}, "
                f"{hint('leftover')} or {hint('sold_out')}."
            )

    def is_one_of_lettered_items(self) -> bool:
        """Beside columns x and z, a column y is an item rather than the sales."""
        column = self.layout.roles.get("sales")
        if column is None or self.layout.item or self.keys[column] != "y":
            return False
        forecasting_names = self.keys[self.layout.roles["date"]] == "ds"
        return not forecasting_names and any(len(self.keys[other]) == 1 for other in self.free)

    @staticmethod
    def is_incidental(name: str) -> bool:
        markers = vocabulary.OPEN | vocabulary.CLOSED | vocabulary.CLOCKS
        return vocabulary.is_circumstance(name) or key(name) in markers

    def words_in(self, column: int) -> set[str]:
        return set(words(self.names[column]))

    def likely_sales(self, figures: list[int], goods: list[int]) -> list[int]:
        """Find a name such as "Loaves sold", unless the columns beside it may be other items."""
        unlike_sales = vocabulary.MONEY_WORDS | vocabulary.OTHER_QUANTITY_WORDS
        found = [
            column
            for column in figures
            if self.words_in(column) & vocabulary.SALES_WORDS
            and not self.words_in(column) & unlike_sales
        ] or [column for column in self.fallback("sales") if column in figures]
        if self.layout.item or len(found) != 1:
            return found if self.layout.item else []
        subject = self.words_in(found[0]) - vocabulary.SALES_WORDS
        alone = all(self.words_in(column) & subject for column in goods if column != found[0])
        return found if alone else []

    def are_alike(self, columns: list[int]) -> bool:
        """Names that mix "sold" and "stock" are not a plain list of items."""
        says_sold = {bool(self.words_in(column) & {"sold", "sales"}) for column in columns}
        stock_words = vocabulary.AVAILABILITY_WORDS | {"price"}
        endings = {words(self.names[column])[-1:] for column in columns}
        return len(says_sold) == 1 and not any(set(end) & stock_words for end in endings)
