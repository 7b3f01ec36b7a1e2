"""Exports that cover some of the same days, whose rows must not count twice."""

from __future__ import annotations

import numpy as np
import pandas as pd

from nvcore._reading.arrays import Ints, Mask, changes, combined, first, varies
from nvcore._reading.cells.dates import NO_DATE
from nvcore._reading.files.stacking import FILE_COLUMN
from nvcore._reading.grid import Cells
from nvcore._reading.notes import counted
from nvcore._reading.options import hint
from nvcore._reading.rows.records import Reading, Records

_LIKE_LINES_AT_A_PAGE_BREAK = 3


def without_overlap(records: Records, reading: Reading) -> Records:
    files, layout, choice = reading.grid.files, reading.layout, reading.options.overlap
    if not records.may_repeat or choice == "sum":
        return records
    if files is None:
        return _without_pasted_copies(records, reading)
    file = files.of_rows(records.row)
    if not varies(file, np.flatnonzero(changes(records.item, records.day))).any():
        return records
    shop_day, series_day = _shop_and_series_days(records, reading)
    known = ~np.isnan(records.amount)
    if choice == "last":
        keep = file == _largest(np.where(known, file, -1), series_day)
        keep |= ~_largest(known, series_day).astype(bool)
    else:
        keep = ~_copies(records, reading, file, shop_day, series_day)
        keep &= known | ~_largest(known & keep, series_day).astype(bool)
        if not layout.is_itemised:
            _refuse_conflicts(
                records.at(keep & known), file[keep & known], series_day[keep & known], reading
            )
    return _only(records, keep, "file", reading)


def _without_pasted_copies(records: Records, reading: Reading) -> Records:
    """Logs that were joined end to end, as by `cat`, each still start with their header."""
    grid, layout = reading.grid, reading.layout
    if not layout.is_itemised or layout.day_columns or layout.dates is None:
        return records
    column, undated = layout.roles["date"], np.flatnonzero(layout.dates.days == NO_DATE)
    cells = Cells.of(grid.columns[column].iloc[undated])
    headers = undated[cells.where(grid.names[column].__eq__)]
    if not len(headers):
        return records
    part = np.searchsorted(headers, records.row)
    copies = _copies(records, reading, part, *_shop_and_series_days(records, reading))
    # The header of a printed page can fall between two like lines of one receipt.
    is_chance = copies.sum() <= _LIKE_LINES_AT_A_PAGE_BREAK * len(headers)
    return records if is_chance else _only(records, ~copies, "export", reading)


def _shop_and_series_days(records: Records, reading: Reading) -> tuple[Ints, Ints]:
    """Number each record's shop and day, and its shop, item and day."""
    shop_day = combined(records.day, *(reading.codes(shop, records) for shop in reading.shops()))
    return shop_day, combined(shop_day, records.item)


def _only(records: Records, keep: Mask, part: str, reading: Reading) -> Records:
    if not keep.all():
        reading.notes.tell(
            f"The {part}s overlap: {counted(int((~keep).sum()), 'record')} that another {part} "
            f"also has counted once, first on {records.describe(first(~keep))}."
        )
    return records.at(keep)


def _largest(values: Ints | Mask, groups: Ints) -> Ints:
    """Return, for each row, the largest value in its group."""
    return np.asarray(pd.Series(values).groupby(groups).transform("max"))


def _copies(
    records: Records, reading: Reading, file: Ints, shop_day: Ints, series_day: Ints
) -> Mask:
    """Mark each row that a fuller or later file has too. Two teas on one receipt stay two."""
    extras = reading.layout.extras
    marks = [reading.codes(extras[role], records) for role in ("receipt", "time") if role in extras]
    # A later export knows better how much of an order stood.
    figures = [] if "receipt" in extras else list(records.values.values())
    line = combined(series_day, *marks, *figures)
    nth = pd.Series(line).groupby(combined(line, file)).cumcount().to_numpy()
    file_day = combined(shop_day, file)
    rows_that_day = 0 if marks else np.bincount(file_day)[file_day]
    rank = rows_that_day * (file.max() + 1) + file
    return np.asarray(rank < _largest(rank, combined(line, nth)))


def _refuse_conflicts(records: Records, file: Ints, series_day: Ints, reading: Reading) -> None:
    """With no receipt or time to go by, rows that differ may be corrections or another shop's."""
    if not (earlier := file < _largest(file, series_day)).any():
        return
    position = first(earlier)
    other = first((series_day == series_day[position]) & (file > file[position]))
    apart = reading.how_to_keep_apart(FILE_COLUMN)
    raise ValueError(
        f"{records.describe(position)} and {records.place(other)} differ about one day. If the "
        f"later file is right, pass {hint('overlap', 'last')}. If each file is a shop or an item, "
        f"keep them apart with {apart}, or add them up with {hint('overlap', 'sum')}."
    )
