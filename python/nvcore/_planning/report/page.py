"""What a page holds, and its HTML."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import jinja2

from nvcore._planning.text import Column
from nvcore._support.output import printable

# A browser lays out this many rows in a blink. The others wait for a search, a click or a printer.
ROWS_AT_FIRST = 100


class Figure(NamedTuple):
    label: str
    value: str
    detail: str = ""


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    on_phone: Sequence[str]  # the titles of the columns that a narrow screen has room for
    caption: str = ""


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    figures: Sequence[Figure]
    summaries: Sequence[Table]
    items: Table  # to sort and search; its first column names each row
    flags: Sequence[Sequence[str]]  # by row: why it needs a look
    groups: Sequence[str]  # by row: the item's groups, which a search finds too
    reasons: Sequence[Sequence[str]]  # by row
    chart_of_row: Sequence[int]
    charts: Sequence[dict[str, Any]]  # see charts.py
    legend: dict[str, str]  # the name of each series of the charts
    notes: Sequence[str]


def item_name(item: str) -> str:
    """A table without items has one, with an empty name."""
    return item or "All sales"


def render(page: Page) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("nvcore._planning.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["printable"] = printable
    return environment.get_template("page.html").render(page=page, rows_at_first=ROWS_AT_FIRST)
