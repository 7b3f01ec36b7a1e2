"""Which items a planner should look at first, and why."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc

from nvcore._planning.calendar import Ints
from nvcore._planning.histories import Histories, Mask
from nvcore._planning.recommend.remarks import FEW_RECORDS, is_stale
from nvcore._planning.recommend.result import Recommendation

RECENT = 28  # records
_LATEST = 7
_LUCK = 0.01
_MUCH_LEFT = 0.3  # of the stock
_BIG_CHANGE = 1.5  # as a ratio
_BEYOND_NOISE = 4  # standard errors
_EXTRA_RISK = 0.25  # of a shortage, beyond what the costs call for


class Attention(NamedTuple):
    flags: dict[str, Mask]  # by item, the most urgent first
    ranking: Ints  # the items: by their most urgent flag, and then by what is at stake

    def of_item(self, item: int) -> list[str]:
        return [label for label, items in self.flags.items() if items[item]]

    @property
    def flagged(self) -> int:
        return int(np.any(list(self.flags.values()), axis=0).sum())

    def rows(self, days: int) -> Ints:
        """Return the rows of the orders in the order of their items."""
        return (self.ranking[:, None] * days + np.arange(days)).ravel()


def attention(plan: Recommendation) -> Attention:
    lengths = plan.histories.lengths
    orders = {name: x.to_numpy().reshape(len(lengths), -1) for name, x in plan.orders.items()}
    risk = 1 - plan.terms.critical_ratio
    shortage = plan.shortage_chance.reshape(len(lengths), -1).max(1)
    often_out, much_left, rising, falling = _recent_signs(plan)
    flags = {
        "Likely to run short": shortage > np.maximum(risk + _EXTRA_RISK, 0.5),
        "Cut by a limit": (orders.get("unlimited_order", 0) > orders["order"]).any(1),
        "Likely waste": _is_wasteful(orders),
        "Often sold out": often_out,
        "Demand hidden": (lengths > 0) & ~orders["identified"].all(1),
        "Much left over": much_left,
        "No history": lengths == 0,
        "No recent record": has_no_recent_record(plan),
        "Sales up": rising,
        "Sales down": falling,
        "Short history": (lengths > 0) & (lengths < FEW_RECORDS),
    }
    urgency = np.argmax([*flags.values(), np.ones(len(lengths), bool)], axis=0)
    at_stake = np.nan_to_num(orders["expected_demand"]).sum(1)
    at_stake *= [costs.stockout for costs in plan.terms.costs]
    return Attention(flags, np.lexsort((-at_stake, urgency)))


def has_no_recent_record(plan: Recommendation) -> Mask:
    last = plan.orders["last_record"].to_numpy()[:: plan.days].astype("datetime64[D]")
    calendar = plan.histories.calendar
    return is_stale(calendar.periods(np.where(np.isnat(last), calendar.last, last)), calendar)


def _is_wasteful(orders: dict[Hashable, NDArray[Any]]) -> Mask:
    """Whether stock that was bought earlier is going to expire in quantity."""
    held = orders.get("on_hand", 0) + orders.get("on_order", 0)
    waste = orders.get("expected_waste", np.zeros(orders["order"].shape))
    return np.asarray(((held > 0) & (waste > _MUCH_LEFT * (held + orders["order"]))).any(1))


def _recent_signs(plan: Recommendation) -> tuple[Mask, Mask, Mask, Mask]:
    histories, risk = plan.histories, 1 - plan.terms.critical_ratio
    rows, exists = histories.latest(RECENT)
    amount, records = histories.amount[rows] * exists, exists.sum(1)
    sell_outs = (histories.sold_out[rows] & exists).sum(1)
    often_out = bdtrc(sell_outs - 1, records, risk) < _LUCK

    much_left = _leaves_much(plan.records) & plan.terms.perishes & (sell_outs < risk * records / 2)

    rising = falling = np.zeros(len(records), bool)
    if rows.shape[1] == RECENT:
        before, lately = amount[:, :-_LATEST], amount[:, -_LATEST:]
        noise = np.sqrt(before.var(1) / before.shape[1] + lately.var(1) / _LATEST)
        old, new = before.mean(1), lately.mean(1)
        changed = (records == RECENT) & (np.abs(new - old) > _BEYOND_NOISE * noise)
        rising, falling = changed & (new > _BIG_CHANGE * old), changed & (old > _BIG_CHANGE * new)
    return often_out, much_left, rising, falling


def _leaves_much(records: Histories) -> Mask:
    if records.stock is None:
        return np.zeros(len(records.items), bool)
    rows, exists = records.latest(RECENT)
    stock = np.where(exists, records.stock[rows], np.nan)
    left = np.maximum(stock - records.amount[rows], 0)
    return np.asarray(np.nansum(left, 1) > _MUCH_LEFT * np.nansum(stock, 1))
