"""Each row's lost sales, from whatever its table says about sell-outs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nvcore._planning.features.feature import days_per_period
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.lost_demand import stated
from nvcore._planning.lost_demand.logs import inferred_rows
from nvcore._planning.lost_demand.stated import OpeningHours
from nvcore._planning.lost_demand.tobit import expected_lost
from nvcore._planning.text import some_items
from nvcore._reading.notes import Notes, counted
from nvcore._reading.sales import Sales
from nvcore._support.arguments import Floats

# An inferred sell-out is called one at odds of three to one.
_LIKELY = 0.75
# Smaller chances are dropped, as are all those of an item without one likely sell-out, so that
# ordinary days keep their sales exactly.
_NEGLIGIBLE = 0.1
# With this many items, a date on which nothing sold is a closure and not a sell-out of them all.
_MANY_ITEMS = 3


class Losses(NamedTuple):
    """Each has an entry per row."""

    lost: Floats  # expected, and so weighted by the chance
    chance: Floats  # of a sell-out
    share_passed: Floats  # of the period's demand, when stock ran out; NaN if unknown

    @property
    def sold_out(self) -> Mask:
        return self.chance >= _LIKELY


def whole_items(histories: Histories) -> Mask:
    return np.asarray(histories.fractions == 0)


def only_the_clock_tells(histories: Histories, sales: Sales) -> bool:
    return sales.lines is not None and not histories.knows_stock and not sales.stated


def losses(histories: Histories, sales: Sales, hours: OpeningHours | None, notes: Notes) -> Losses:
    """`histories` has the rows of `sales`, whose lines are used if it has any."""
    if sales.lines is not None and only_the_clock_tells(histories, sales):
        chance, share, lost = inferred_rows(sales, sales.lines)
        ever = histories.count(chance >= _LIKELY) > 0
        chance *= (chance >= _NEGLIGIBLE) & ever.repeat(histories.lengths)
        found = Losses(chance * lost, chance, np.where(chance > 0, share, np.nan))
        _note_inferred(histories, found, ~np.isnan(share), notes)
        return found
    out = stated.hours_out(sales, hours)
    histories = replace(histories, sold_out=histories.sold_out | ~np.isnan(out))
    share = np.where(histories.sold_out, _share_passed(histories, sales, out, hours, notes), np.nan)
    return Losses(lost_sales(histories, share), histories.sold_out.astype(np.float64), share)


def _share_passed(
    histories: Histories, sales: Sales, out: Floats, hours: OpeningHours | None, notes: Notes
) -> Floats:
    unknown = np.full(len(out), np.nan)
    if sales.lines is not None and "sold_out_at" in sales.stated:
        times = sales.lines["time"].to_numpy(np.float64)
        return stated.share_of_trade_before(sales.stated["sold_out_at"], times)
    if not (out > 0).any():
        return unknown if sales.lines is None else inferred_rows(sales, sales.lines).share_passed
    if hours is None:
        length = stated.day_length(
            out, histories.amount, lambda: lost_sales(histories, unknown), notes
        )
    else:
        length = (hours[1] - hours[0]) * days_per_period(histories.calendar)
    return np.maximum(1 - out / length, 0)


def lost_sales(histories: Histories, share: Floats) -> Floats:
    """Return what each known sell-out lost. `share` is as in `Losses.share_passed`."""
    offered = _on_offer(histories)
    affected = histories.count(histories.censored & offered) > 0
    lost = np.zeros(len(share))
    if affected.any():
        # The other items stay, for what they say about each date.
        trading = histories.with_rows(offered)
        trading = trading.with_items(trading.lengths > 0)
        lost[offered] = expected_lost(trading, whole_items(trading), share[offered])
    return lost


def _on_offer(histories: Histories) -> Mask:
    """An empty shelf loses nothing before the item's launch, on its days off or in a closure."""
    stocked = ~histories.censored | (histories.amount > 0)
    item = np.arange(len(histories.items)).repeat(histories.lengths)
    so_far = np.append(0, np.cumsum(stocked))
    launched = so_far[1:] > so_far[histories.bounds[item]]
    season = histories.calendar.season
    weekday, date = item * season + histories.period % season, -histories.period
    is_open = np.bincount(date, histories.amount > 0) > 0
    is_open |= np.bincount(date) < _MANY_ITEMS
    offered: Mask = launched & (np.bincount(weekday, stocked) > 0)[weekday] & is_open[date]
    return stocked | offered


def _note_inferred(histories: Histories, found: Losses, judged: Mask, notes: Notes) -> None:
    if not judged.any():
        notes.assume(
            "No sell-out could be inferred: that takes an item with a few purchases a day, and "
            "other items to show that the shop was open. Sales were taken as demand."
        )
        return
    text = "The times show no likely sell-out."
    if count := int(found.sold_out.sum()):
        items = some_items(histories.names(histories.count(found.sold_out) > 0))
        text = f"The times show {counted(count, 'likely sell-out')}, in {items}."
    if slow := int((histories.count(judged) == 0).sum()):
        text += f" Too little sold of {counted(slow, 'item')} to tell."
    notes.tell(text)
