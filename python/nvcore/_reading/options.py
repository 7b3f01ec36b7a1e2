"""The reading options, declared once for Python and the command line."""

from __future__ import annotations

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from nvcore._support.output import printable

AMOUNTS = ("sales", "demand")
AVAILABILITY = ("stock", "leftover", "sold_out")
QUANTITIES = (*AMOUNTS, *AVAILABILITY)
STATED_SELL_OUTS = ("sold_out_at", "hours_out")


def _option(
    help: str, metavar: str | None = "COLUMN", *, choices: str = "", repeats: bool = False
) -> Any:
    about = {
        "help": help,
        "metavar": None if choices else metavar,
        "choices": choices.split() or None,
        "repeats": repeats,
    }
    return field(default=None, metadata=about)


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user said about a table. None leaves the matter to the reader."""

    item: str | Sequence[str] | None = _option(
        "column of items; repeat it to join store and product", repeats=True
    )
    date: str | Sequence[str] | None = _option(
        "column of dates; repeat it for year, month and day", repeats=True
    )
    sales: str | None = _option("column of units sold")
    demand: str | None = _option("column of true demand")
    stock: str | None = _option("column of units available that day")
    leftover: str | None = _option("column of units left at the end of the day")
    sold_out: str | None = _option("column that marks the days that sold out")
    sold_out_at: str | None = _option("column of the times of day at which items sold out")
    hours_out: str | None = _option("column of hours out of stock")
    items: str | Sequence[str] | None = _option(
        "in a file with a column per item, those columns (repeat it, or use commas)",
        "COLUMNS",
        repeats=True,
    )
    ignore: str | Sequence[str] | None = _option("columns to leave out", "COLUMNS", repeats=True)
    keep: str | Sequence[str] | None = _option("further columns to keep", "COLUMNS", repeats=True)
    date_order: str | None = _option("order of day, month and year", choices="dmy mdy ymd")
    first_date: str | None = _option(
        "where periods are only numbered, the date of the first", "YYYY-MM-DD"
    )
    period: str | None = _option(
        "the length of a numbered period", choices="day week month quarter year"
    )
    decimal: str | None = _option("decimal mark: . or ,", "MARK")
    delimiter: str | None = _option("character between fields, or 'tab'", "CHARACTER")
    encoding: str | None = _option("text encoding, such as cp1252", "NAME")
    sheet: str | int | None = _option(
        "sheet of a workbook: its name, its number from 1, or * for all", "SHEET"
    )
    header_line: int | None = _option("line that holds the column names, from 1", "N")
    count: str | None = _option(
        "without a column of units: a unit for each row, or money over unit price",
        choices="rows money",
    )
    overlap: str | None = _option(
        "several files with different rows for one day", choices="sum last"
    )
    duplicates: str | None = _option("several rows for one item and day", choices="sum first last")
    returns: str | None = _option("negative quantities", choices="subtract ignore")
    absent: str | None = _option(
        "an item with no row on a day when others have one", choices="zero skip"
    )
    zero_days: str | None = _option("days on which nothing at all sold", choices="keep closed")

    def __post_init__(self) -> None:
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata["choices"]
            if value is not None and choices and value not in choices:
                raise ValueError(f"{option.name} must be one of {choices}, got {value!r}")
            if isinstance(value, list | tuple) and not option.metadata["repeats"]:
                raise TypeError(f"{option.name} takes one value, got {value!r}")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', got {self.decimal!r}")
        if self.separator is not None and not _can_separate(self.separator):
            raise ValueError(
                f"delimiter must be one ASCII character or 'tab', got {self.delimiter!r}"
            )
        if self.count is not None and (self.sales or self.items):
            raise ValueError(
                "count is for a table without units, so sales and items cannot be named"
            )
        line = self.header_line
        if line is not None and (not isinstance(line, int) or line < 1):
            raise ValueError(f"header_line must be a whole number from 1, got {line!r}")

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Options:
        known = [option.name for option in fields(cls)]
        for name in keywords.keys() - known:
            raise TypeError(f"unknown option {name!r}; the reading options are {', '.join(known)}")
        return cls(**keywords)

    @property
    def separator(self) -> str | None:
        return "\t" if self.delimiter in ("tab", "\\t") else self.delimiter


def _can_separate(text: object) -> bool:
    return isinstance(text, str) and len(text) == 1 and text.isascii() and text not in '"\r\n\0'


def listed(names: str | Sequence[str] | None) -> list[str]:
    """Return one name or several as a list."""
    if names is None:
        return []
    return [str(name) for name in ([names] if isinstance(names, str | int) else names)]


def flag_of(option: str) -> str:
    """Return the command-line spelling of an option."""
    # Commands keep --item and --demand free for choosing an item and a distribution.
    if option in ("item", "date", *QUANTITIES, *STATED_SELL_OUTS):
        option += "_column"
    return "--" + option.replace("_", "-")


def hint(option: str, value: str | int | list[str] | None = None) -> str:
    """Spell a setting for both kinds of user: ``date_order='dmy' (--date-order dmy)``."""
    flag = flag_of(option)
    if value is None:
        return f"{option}= ({flag})"
    values = value if isinstance(value, list) else [value]
    flags = " ".join(f"{flag} {shlex.quote(printable(each))}" for each in values)
    return f"{option}={value!r} ({flags})"
