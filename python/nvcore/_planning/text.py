"""Tables, numbers and notes as plain text for an 80-column terminal."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.cells import cell_len

from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory, rates_for
from nvcore._model.weekdays import NAMES
from nvcore._reading.notes import counted, quoted
from nvcore._support.output import printable

WIDTH = 80
_GUTTER = "  "
_NARROWEST_NAME = 12
_MOST_NAMED = 5
_LONGEST_TABLE = 40
_ROWS_OF_A_LONG_TABLE = 20


class Column(NamedTuple):
    title: str  # may have several lines
    cells: Sequence[str]
    is_text: bool = False  # aligned left, and made safe for a terminal


class Rows(NamedTuple):
    """How much of a long table to print."""

    everything: bool = False
    in_a_file: bool = False

    def shown(self, count: int) -> int:
        fits = self.everything or (count <= _LONGEST_TABLE and not self.in_a_file)
        return count if fits else min(count, _ROWS_OF_A_LONG_TABLE)

    def rest(self, count: int, which: str) -> str:
        """Return the lines to put under the table. `which` says what the shown items did."""
        if not (rest := count - self.shown(count)):
            return ""
        where = " in the file" if self.in_a_file else ""
        advice = "" if self.in_a_file else ", and --output FILE saves it"
        return "\n" + paragraph(
            f"... and {rest:,} more{where}. Above are the items that {which}; --all prints the "
            f"whole table{advice}."
        )


def table(columns: Sequence[Column]) -> str:
    """Lay out columns. A first cell too long to fit gets a line to itself, and is never cut."""
    height = max(column.title.count("\n") for column in columns) + 1
    texts = [
        [""] * (height - 1 - column.title.count("\n"))
        + column.title.split("\n")
        + [printable(cell) if column.is_text else cell for cell in column.cells]
        for column in columns
    ]
    widths = [max(map(cell_len, cells)) for cells in texts]
    if columns[0].is_text:
        room = WIDTH - sum(width + len(_GUTTER) for width in widths[1:])
        widths[0] = min(widths[0], max(room, _NARROWEST_NAME))
    lines = []
    for row in map(list, zip(*texts, strict=True)):
        if cell_len(row[0]) > widths[0]:
            lines.append(row[0])
            row[0] = ""
        padded = map(_padded, row, widths, columns)
        lines.append(_GUTTER.join(padded).rstrip())
    return "\n".join(lines)


def narrowed(columns: Sequence[Column], dispensable: Sequence[str]) -> list[Column]:
    """Leave out the columns with these titles, in turn, for as long as the table is too wide."""
    kept = list(columns)
    for title in dispensable:
        widths = [max(map(cell_len, [*each.title.split("\n"), *each.cells])) for each in kept]
        if (
            min(widths[0], _NARROWEST_NAME) + sum(widths[1:]) + len(_GUTTER) * (len(kept) - 1)
            > WIDTH
        ):
            kept = [each for each in kept if each.title != title]
    return kept


def _padded(cell: str, width: int, column: Column) -> str:
    padding = " " * (width - cell_len(cell))
    return cell + padding if column.is_text else padding + cell


def paragraph(text: str, label: str = "") -> str:
    return textwrap.fill(
        printable(text),
        WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
        break_long_words=False,
    )


def noted(notes: Iterable[str]) -> str:
    return "\n".join(paragraph(note, "Note: ") for note in notes)


def sections(*parts: str) -> str:
    return "\n\n".join(part for part in parts if part)


def number(value: float) -> str:
    """Show at least three significant digits, and every digit before the point."""
    if not math.isfinite(value):
        return "-"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.3g}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"


def about(value: float) -> str:
    """Show an estimate, without decimals that it cannot bear."""
    if abs(value) < 10:
        return f"{round(value, 3) + 0.0:.2g}"
    return f"{value:,.0f}" if abs(value) < 1e15 else number(value)


def exact(value: float) -> str:
    return f"{value:,.15g}"


def quantity(units: float) -> str:
    """Show whole units as they are, and round the rest."""
    return number(units) if units % 1 else exact(units)


def percent(share: float, decimals: int = 0) -> str:
    return f"{share:.{decimals}%}" if math.isfinite(share) else "-"


def about_costs(costs: Costs | None, inventory: Inventory | None = None) -> str:
    """`inventory` is for stock that outlasts a period, or takes time to come."""
    if costs is None:
        return "Costs differ by item."
    if inventory is None:
        return (
            f"A unit left over costs {costs.overage:.6g} and a unit short {costs.stockout:.6g}: "
            f"a service level of {100 * costs.critical_ratio:.4g}%."
        )
    if costs._basis == "service_level":
        return f"The aim is no shortage in {100 * costs.critical_ratio:.4g}% of periods."
    rates = rates_for(costs, inventory)
    parts = {"held for a period": rates.holding, "that expires": rates.waste}
    if inventory.shelf_life == 1:
        parts = {"left over": rates.overage}
    others = "".join(f", one {what} {rate:.6g}" for what, rate in parts.items() if rate)
    return f"A unit short costs {rates.stockout:.6g}{others}."


def about_inventory(inventory: Inventory | None, unit: str) -> str:
    """`unit` is what to call a period."""
    if inventory is None:
        return "Terms of supply differ by item."
    life, days = inventory.shelf_life, inventory.order_days
    parts = [
        f"Lead time {counted(inventory.lead_time, unit)}",
        "no expiry" if life is None else f"shelf life {counted(life, unit)}",
    ]
    if life and life > 1 and inventory.issue == "newest":
        parts.append("newest sold first")
    if days and len(days) == len(NAMES):
        parts.append(f"orders on {_weekdays(days)}")
    elif days:
        parts.append(f"orders in {sum(days)} of every {counted(len(days), unit)}")
    if inventory.min_order:
        parts.append(f"minimum order {exact(inventory.min_order)}")
    if inventory.backlog:
        parts.append("unmet demand waits")
    return "; ".join(parts) + "."


def _weekdays(flags: Sequence[bool]) -> str:
    """Return, say, "Mon, Thu" or "Mon to Sat"."""
    days = [day for day, flag in enumerate(flags) if flag]
    names = [NAMES[day][:3].title() for day in days]
    is_run = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    return f"{names[0]} to {names[-1]}" if is_run else ", ".join(names)


def some_items(names: Sequence[str]) -> str:
    """Return, say, "2 items ('rye', 'spelt')"."""
    shown = ", ".join(quoted(name) for name in names[:_MOST_NAMED])
    return f"{counted(len(names), 'item')} ({shown}{', ...' if len(names) > _MOST_NAMED else ''})"
