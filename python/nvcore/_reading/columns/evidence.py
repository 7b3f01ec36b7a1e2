"""What a column's name and contents show. Every choice of a column rests on these."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from nvcore._reading import vocabulary
from nvcore._reading.arrays import Floats, Ints, Mask, changes, combined
from nvcore._reading.cells.dates import NO_DATE, Dates, looks_like_date
from nvcore._reading.cells.labels import flag_of_text
from nvcore._reading.cells.numbers import looks_like_number, loose_values, without_currency
from nvcore._reading.cells.times import looks_like_time
from nvcore._reading.grid import Cells, Grid

# Contents overrule a name, or stand in for one, only in a table of at least this many rows.
ENOUGH_ROWS = 5
# On one line of a log, a typical figure above this is likelier a price than a quantity.
MOST_UNITS_ON_A_LINE = 20
# A table is judged by its first dated rows, and a column of names is sought among the first.
_ROWS_EXAMINED = 200_000
COLUMNS_EXAMINED = 200
# The share of rows on which a rule must hold: real files have exceptions.
_NEARLY_ALL = 0.95
# A table in which this share of the rows repeat their day has several rows a day by design.
_REPEATS = 0.2


class Rows:
    """The rows that are examined, and their dates."""

    def __init__(self, count: int, dates: Dates | None) -> None:
        days = np.zeros(count, np.int32) if dates is None else dates.days
        self.positions = np.flatnonzero(days[:_ROWS_EXAMINED] != NO_DATE)
        self.days = days[self.positions]
        self.timed = dates is not None and dates.timed
        self.are_enough = len(self.days) >= ENOUGH_ROWS

    def repeat(self, *keys: Ints) -> bool:
        """Tell whether many rows share their day, and their `keys`, with another."""
        if not len(self.days):
            return False
        return bool(combined(self.days, *keys).max() + 1 <= (1 - _REPEATS) * len(self.days))

    def are_told_apart_by(self, *keys: Ints) -> bool:
        return bool(len(self.days)) and combined(self.days, *keys).max() + 1 == len(self.days)


class Column:
    """One column of a grid. Each fact is worked out when it is first needed."""

    def __init__(self, grid: Grid, position: int, rows: Rows) -> None:
        self.grid, self.position, self.rows = grid, position, rows
        self.name = grid.names[position]
        self.key = vocabulary.key(self.name)
        self.words = frozenset(vocabulary.words(self.name))

    # What kind of cells it holds, going by a few of them.

    @cached_property
    def sample(self) -> list[str]:
        for size in (20, len(self.grid) + 1):  # a new item may have only its last few days
            texts = self.grid.sample(self.position, size)
            if filled := [t for t in texts if t != self.name and not vocabulary.means_blank(t)]:
                return filled
        return []

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(text)) for text in self.sample) > len(self.sample)

    @cached_property
    def holds_dates(self) -> bool:
        return self.mostly(looks_like_date)

    @cached_property
    def holds_times(self) -> bool:
        return not self.grid.is_numeric(self.position) and self.mostly(looks_like_time)

    @cached_property
    def holds_numbers(self) -> bool:
        if self.grid.is_numeric(self.position):
            return True
        return 0 < len(self.sample) <= 2 * sum(map(looks_like_number, self.sample))

    @cached_property
    def holds_currency(self) -> bool:
        return not self.holds_numbers and self.mostly(
            lambda text: looks_like_number(without_currency(text))
        )

    @cached_property
    def holds_flags(self) -> bool:
        return bool(self.sample) and all(flag_of_text(text) >= 0 for text in self.sample)

    @cached_property
    def holds_text(self) -> bool:
        kinds = (self.holds_numbers, self.holds_currency, self.holds_dates, self.holds_times)
        return bool(self.sample) and not any(kinds) and not self.holds_flags

    @cached_property
    def holds_sizes(self) -> bool:
        return self.mostly(lambda text: vocabulary.key(text) in vocabulary.SIZES)

    # How its values fall over the rows and days.

    @cached_property
    def _cells(self) -> Cells:
        return Cells.of(self.grid.columns[self.position].iloc[self.rows.positions])

    @cached_property
    def _texts(self) -> list[str]:
        return self._cells.texts()

    @cached_property
    def codes(self) -> Ints:
        return pd.factorize(np.array(self._texts, dtype=object))[0][self._cells.codes]

    @cached_property
    def filled(self) -> Mask:
        return np.asarray(np.array([text != "" for text in self._texts])[self._cells.codes])

    @cached_property
    def is_complete(self) -> bool:
        return _nearly_all(self.filled)

    @cached_property
    def distinct(self) -> int:
        return len(np.unique(self.codes[self.filled]))

    @cached_property
    def stays_within_days(self) -> bool:
        """An item comes back on other days, and a receipt's number does not."""
        if min(len(np.unique(self.rows.days)), self.distinct) < 3 or not self.rows.are_enough:
            return False
        days = pd.Series(self.rows.days[self.filled]).groupby(self.codes[self.filled])
        return _nearly_all((days.transform("min") == days.transform("max")).to_numpy())

    def follows(self, *keys: Ints) -> bool:
        """Tell whether rows that agree in `keys` agree in this column. Blanks do not count."""
        groups = combined(*keys)[self.filled]
        pairs = combined(groups, self.codes[self.filled])
        return len(np.unique(pairs)) == len(np.unique(groups))

    def varies_within_days(self, *keys: Ints) -> bool:
        return not self.follows(self.rows.days, *keys)

    # What its numbers are like.

    @cached_property
    def numbers(self) -> Floats:
        return np.asarray(loose_values(self._texts)[self._cells.codes])

    @cached_property
    def _known(self) -> Floats:
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    def typical(self) -> float:
        return float(np.median(np.abs(self._known))) if len(self._known) else 0.0

    @cached_property
    def is_whole(self) -> bool:
        return _nearly_all(self._known == np.round(self._known))

    @cached_property
    def has_cents(self) -> bool:
        """Money has two decimals at most. Whole amounts such as 4.00 show theirs only in text."""
        cents = self._known * 100
        if self.is_whole:
            return self.holds_currency
        return self.holds_currency or _nearly_all(np.abs(cents - cents.round()) < 1e-3)

    @cached_property
    def is_written_with_cents(self) -> bool:
        return self.has_cents or self.mostly(lambda text: re.search(r"\d[.,]\d\d$", text))

    @cached_property
    def sparseness(self) -> float:
        """The share of its cells that are blank or zero."""
        return float((np.nan_to_num(self.numbers) == 0).mean()) if len(self.numbers) else 0.0

    @cached_property
    def is_running_number(self) -> bool:
        """It counts up or down the rows, perhaps with gaps, or afresh on each day."""
        if not self.is_whole or self.distinct < 4 or not self.rows.are_enough:
            return False
        steps = np.diff(self._known)
        moves = steps[steps != 0]
        if len(moves) >= 4 and (_nearly_all(moves > 0) or _nearly_all(moves < 0)):
            return True
        new_day = changes(self.rows.days[np.isfinite(self.numbers)])
        return _nearly_all(self._known[new_day] <= 1) and _nearly_all(steps[~new_day[1:]] >= 0)

    @cached_property
    def is_line_number(self) -> bool:
        """It counts the lines of each receipt: from one start, in equal steps, to uneven ends."""
        if not self.holds_numbers or self.distinct < 2 or not self.rows.repeat(self.codes):
            return False
        restarts = self._known == self._known.min()
        steps = np.diff(self._known)[~restarts[1:]]
        is_uneven = (self._known == self._known.max()).sum() < 0.8 * restarts.sum()
        return bool(is_uneven and len(steps) >= ENOUGH_ROWS and _nearly_all(steps == steps.max()))

    @cached_property
    def is_hour(self) -> bool:
        """It rises through each day of a log, and is never as low as a quantity."""
        same_day = ~changes(self.rows.days[np.isfinite(self.numbers)])[1:]
        within_day = _nearly_all((self._known >= 5) & (self._known < 24))
        return within_day and self.distinct > 4 and _nearly_all(np.diff(self._known)[same_day] >= 0)

    @cached_property
    def is_code(self) -> bool:
        """A few large numbers come up again and again, and are no multiples of one price."""
        if not (self.holds_numbers and self.is_whole and _nearly_all(self.numbers >= 100)):
            return False
        one_item = np.zeros(len(self.numbers), np.int64)
        return 1 < self.distinct <= len(self.numbers) / 5 and self.step(one_item) <= 1

    @cached_property
    def is_part_of_date(self) -> bool:
        dates = pd.DatetimeIndex(self.rows.days.astype("datetime64[D]"))
        parts = (dates.year, dates.month, dates.day, dates.isocalendar()["week"])
        if self.distinct < 2:
            return bool((self.numbers == dates.year).all())
        weekdays = self.distinct > 4 and self.follows(self.rows.days % 7)
        return weekdays or any((self.numbers == np.asarray(p, float)).all() for p in parts)

    def is_product_of(self, a: Column, b: Column) -> bool:
        return _nearly_all(np.isclose(self.numbers, a.numbers * b.numbers, rtol=0.01)[self.filled])

    def is_priced_from(self, units: Column, item: Ints) -> bool:
        """Tell whether it is `units`, which vary, times a price for each item."""
        ratio = pd.Series(self.over(units)).dropna()
        price = ratio.groupby(item[ratio.index]).transform("median").to_numpy()
        if units.follows(item) or not _nearly_all(np.abs(ratio.to_numpy() - price) <= 0.02 * price):
            return False
        # The rule holds the other way round too, but units are the whole or the smaller figures.
        return units.is_whole if units.is_whole != self.is_whole else bool(np.median(price) > 1)

    def is_stock_of(self, sales: Column) -> bool:
        """Tell whether `sales` never exceed it, and sometimes reach it."""
        left = (self.numbers - sales.numbers)[np.nan_to_num(sales.numbers) > 0]
        return bool(len(left) and (left >= 0).all() and 0.1 < (left == 0).mean() < 1)

    def over(self, other: Column) -> Floats:
        return self.numbers / np.where(other.numbers == 0, np.nan, other.numbers)

    def multiples(self, item: Ints) -> Floats:
        return multiples_of_least(self.numbers, item)

    def step(self, item: Ints) -> float:
        """Return what a typical item's figures are all multiples of: for takings, its price."""
        known = np.abs(self.numbers) < 1e13
        cents = pd.Series((self.numbers[known] * 100).round().astype(np.int64))
        distinct = cents[cents != 0].groupby(item[known][cents != 0]).unique()
        steps = [np.gcd.reduce(own) / 100 for own in distinct if len(own) > 2]
        return float(np.median(steps)) if steps and len(cents) >= 2 * ENOUGH_ROWS else 0.0


def multiples_of_least(amounts: Floats, item: Ints) -> Floats:
    """Return each amount over the least of its item, which is likely to be one unit's."""
    sizes = pd.Series(np.where(amounts == 0, np.nan, np.abs(amounts)))
    return np.asarray(amounts / sizes.groupby(item).transform("min").to_numpy())


def are_whole(ratios: Floats) -> bool:
    known = ratios[np.isfinite(ratios)]
    return _nearly_all(np.abs(known - known.round()) < 0.02)


def _nearly_all(holds: Mask) -> bool:
    return bool(len(holds)) and bool(holds.mean() >= _NEARLY_ALL)
