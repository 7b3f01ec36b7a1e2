"""Decide what each column means: by the options, then by conventions, names and contents."""

from __future__ import annotations

from nvcore._reading import vocabulary
from nvcore._reading.columns.baskets import with_baskets_unpacked
from nvcore._reading.columns.choose_dates import choose_dates
from nvcore._reading.columns.choose_items import choose_named_item, choose_other_item
from nvcore._reading.columns.choose_quantities import (
    choose_named_quantities,
    note_doubts,
)
from nvcore._reading.columns.choose_shape import choose_item_columns
from nvcore._reading.columns.evidence import Column
from nvcore._reading.columns.infer_quantities import infer_quantity
from nvcore._reading.columns.layout import Choices, Layout
from nvcore._reading.columns.orders import with_items_filled_down, with_orders_filled_down
from nvcore._reading.grid import Grid
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import QUANTITIES, STATED_SELL_OUTS, Options, hint, listed


def choose_layout(grid: Grid, options: Options, notes: Notes) -> tuple[Grid, Layout]:
    """The grid that is returned has a row for each line of an order, each with its date."""
    choices = Choices(with_baskets_unpacked(grid, options, notes), options, notes)
    layout = choices.layout
    _take_given(choices)
    choose_dates(choices)
    _choose_extras(choices)
    choices.take([choices.columns[column] for column in layout.kept.values()])
    choices.examine(with_orders_filled_down(choices))
    if not layout.item_columns:
        choose_named_item(choices)
        if (filled := with_items_filled_down(choices)) is not choices.grid:
            choices.examine(filled)
        found = bool(layout.day_columns) or choose_named_quantities(choices)
        if found or not choose_item_columns(choices):
            choose_other_item(choices, quantity_is_known=found)
            if not found:
                infer_quantity(choices)
            note_doubts(choices)
    _refuse_missing_from_a_file(choices)
    layout.unused = [column.position for column in choices.free]
    return choices.grid, layout


def _take_given(choices: Choices) -> None:
    layout = choices.layout
    choices.given("ignore")
    layout.item = choices.take(choices.given("item"))
    layout.item_columns = choices.take(choices.given("items"))
    for role in QUANTITIES:
        choices.assign(role, choices.given(role))
    for role in STATED_SELL_OUTS:
        layout.extras.update((role, column.position) for column in choices.given(role))
    for name in listed(choices.options.keep):
        layout.kept[name] = choices.called("keep", name)[0].position
    if layout.item_columns and layout.roles:
        raise ValueError(
            f"{hint('items')} is for a table with a column of sales per item, and cannot be "
            f"combined with other columns of quantities. For a column of item names, pass "
            f"{hint('item')}."
        )


def _choose_extras(choices: Choices) -> None:
    """These stay free: "Amount" may yet prove to hold units, and "Ticket" to be an item."""
    layout, extras = choices.layout, choices.layout.extras
    for role in ("receipt", *vocabulary.EXTRAS):
        found = choices.conventional(role) or choices.ranked(
            vocabulary.EXTRAS.get(role, "").split()
        )
        if role == "receipt":
            found += [column for column in choices.free if _numbers_receipts(column)]
        if role == "time" and not found:
            found = [c for c in choices.unexplained[:50] if c.holds_times and c.distinct > 1]
            found = found if found and choices.rows.repeat() else []
        if found:
            extras.setdefault(role, found[0].position)
    if layout.dates and layout.dates.timed:
        extras.setdefault("time", layout.roles["date"])


def _numbers_receipts(column: Column) -> bool:
    """A column called only "Order" could as well be the units that the shop ordered."""
    if column.key in vocabulary.NUMBERED_SALES:
        return column.rows.repeat() and column.is_running_number and column.stays_within_days
    return vocabulary.is_receipt(column.name)


def _refuse_missing_from_a_file(choices: Choices) -> None:
    layout, files = choices.layout, choices.grid.files
    needed = [layout.roles.get(role) for role in ("date", "sales", "demand")]
    for column in (*needed, *layout.item):
        if files and column in files.lacking and column is not None:
            raise ValueError(
                f"{quoted(files.lacking[column])} lacks the column "
                f"{quoted(choices.grid.names[column])}, which other files have. Rename its "
                "column, or leave the file out."
            )


def describe(grid: Grid, layout: Layout) -> str:
    """Say in one line which columns were taken for what."""

    def joined(columns: list[int]) -> str:
        return " + ".join(quoted(grid.names[column]) for column in columns)

    taken = {role: joined([column]) for role, column in layout.roles.items()}
    if layout.item:
        taken["item"] = joined(layout.item + layout.variants)
    if layout.day_columns:
        ends = (joined([layout.day_columns[end]]) for end in (0, -1))
        taken["date"], taken["sales"] = " to ".join(ends), "the cells below them"
    if layout.item_columns:
        taken["sales"] = f"{counted(len(layout.item_columns), 'column')}, one for each item"
    if layout.count == "rows":
        taken["sales"] = "one for each row"
    elif layout.count:
        taken["sales"] = f"{joined([layout.extras['money']])} over the unit price"
    order = ("date", "item", *QUANTITIES)
    return f"Columns: {', '.join(f'{role} = {taken[role]}' for role in order if role in taken)}."
