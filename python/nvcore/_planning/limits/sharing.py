"""Cut orders down to their limits, keeping each pack where it saves most."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nvcore._planning.calendar import Ints
from nvcore._planning.limits.arguments import Limit
from nvcore._planning.limits.knapsack import ROUNDING, Steps, choose
from nvcore._support.arguments import Floats

# What each step of an order saves, from one quantity to the next. An order's steps are adjacent,
# and begin at 0.
Savings = Callable[[Ints, Floats, Floats], Floats]

# An order is weighed pack by pack, unless that makes too many steps in all.
_MOST_STEPS = 200_000
_STEPS_EACH = 32, 2048  # at least and at most
_DIVISIBLE_STEPS = 256
# Past this many separate problems, those with unequal packs are no longer solved exactly.
_MOST_EXACT_PROBLEMS = 500


class Wanted(NamedTuple):
    """The orders that would be placed without limits. Each period has the limits to itself."""

    item: Ints
    period: Ints
    quantity: Floats
    lot: Floats
    min_order: Floats


class Binding(NamedTuple):
    """A limit that the wanted orders would exceed."""

    kind: str
    name: str
    period: int
    amount: float
    orders: Ints
    wanted: float
    worth: float = 0  # what one more unit of it would save


def share(wanted: Wanted, limits: list[Limit], savings: Savings) -> tuple[Floats, list[Binding]]:
    found = list(_exceeded(wanted, limits))
    if not found:
        return wanted.quantity, []
    bindings, uses = [binding for binding, _ in found], [use for _, use in found]
    starts = np.cumsum([0, *map(len, uses)])
    members = np.concatenate([binding.orders for binding in bindings])
    shape = len(bindings), len(wanted.item)
    use = sparse.csr_array((np.concatenate(uses), members, starts), shape)
    amounts = np.array([binding.amount for binding in bindings])

    order, reached = _quantities(wanted, np.unique(members))
    is_later = np.diff(order, prepend=-1) == 0
    before = np.where(is_later, np.roll(reached, 1), 0)
    size = reached - before
    saving = _concave(order, size, savings(order, before, reached), reached, wanted)
    is_coarse = (size > 1.5 * wanted.lot[order]) & (is_later | (wanted.min_order[order] == 0))
    by_step = (use.tocsc()[:, order] @ sparse.diags_array(size)).tocsr()
    quantity, worth = wanted.quantity.copy(), np.zeros(len(bindings))
    quantity[members] = 0
    for count, rows in enumerate(_linked(use)):
        part = by_step[rows]
        own, columns = np.unique(part.indices, return_inverse=True)
        part = sparse.csr_array((part.data, columns, part.indptr), (len(rows), len(own)))
        steps = Steps(order[own], saving[own], part.tocsc())
        exact = count < _MOST_EXACT_PROBLEMS and not is_coarse[own].any()
        taken, worth[rows] = choose(steps, amounts[rows], exact)
        np.maximum.at(quantity, order[own[taken]], reached[own[taken]])
        if (rest := own[~taken & is_coarse[own]]).size:
            best = order[rest[np.argmax(saving[rest] / size[rest])]]
            _top_up(quantity, best, wanted, use[rows], amounts[rows])
    return quantity, [b._replace(worth=x) for b, x in zip(bindings, worth.tolist(), strict=True)]


def _exceeded(wanted: Wanted, limits: list[Limit]) -> Iterator[tuple[Binding, Floats]]:
    """Orders are only ever cut, so a limit that they meet now can be forgotten."""
    for limit in limits:
        group, use = limit.group[wanted.item], limit.use[wanted.item]
        orders = np.flatnonzero((group >= 0) & (wanted.quantity * use > 0))
        orders = orders[np.lexsort((group[orders], wanted.period[orders]))]
        breaks = np.flatnonzero((np.diff(group[orders]) != 0) | np.diff(wanted.period[orders]))
        for same in np.split(orders, breaks + 1) if len(orders) else []:
            name, amount = limit.names[group[same[0]]], float(limit.amounts[group[same[0]]])
            if (total := float(wanted.quantity[same] @ use[same])) > amount * (1 + ROUNDING):
                yield (
                    Binding(limit.kind, name, int(wanted.period[same[0]]), amount, same, total),
                    use[same],
                )


def _quantities(wanted: Wanted, orders: Ints) -> tuple[Ints, Floats]:
    """Return the quantities that each order may be cut to, from its least to all of it."""
    whole, lot, least = wanted.quantity[orders], wanted.lot[orders], wanted.min_order[orders]
    pack = np.where(lot > 0, lot, whole / _DIVISIBLE_STEPS)
    last = np.round(whole / pack)
    first = np.clip(np.ceil((least / pack).round(9)), 1, last)
    most = np.clip(_MOST_STEPS // len(orders), *_STEPS_EACH)
    counts = np.minimum(last - first + 1, most).astype(np.int64)
    index = np.repeat(np.arange(len(orders)), counts)
    step = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    packs = first[index] + np.round(step * ((last - first) / np.maximum(counts - 1, 1))[index])
    return orders[index], np.minimum(packs * pack[index], whole[index])


def _concave(order: Ints, size: Floats, saving: Floats, reached: Floats, wanted: Wanted) -> Floats:
    """Make each step of an order save less per unit than the one before, and more than nothing.

    Packs that are ordered only to learn then go first. Packs that are all sure to sell save the
    same, and the slight slope shares them in proportion to the orders.
    """
    rate = np.nan_to_num(saving / size)
    rate = np.maximum(rate, 1e-9 * (rate.max() if rate.max() > 0 else 1))
    falling = np.asarray(pd.Series(rate).groupby(order).cummin(), np.float64)
    return falling * size * (1 - 1e-9 * (reached - size / 2) / wanted.quantity[order])


def _linked(use: sparse.csr_array) -> list[Ints]:
    """Return the sets of limits that share orders, and so must be met together."""
    labels = connected_components(use @ use.T, directed=False)[1]
    rows = np.argsort(labels, kind="stable")
    return np.split(rows, np.flatnonzero(np.diff(labels[rows])) + 1)


def _top_up(
    quantity: Floats, order: int, wanted: Wanted, use: sparse.csr_array, amounts: Floats
) -> None:
    """Give an order the part of a step that still fits."""
    own = use[:, [order]].toarray()[:, 0]
    room = np.min((amounts - use @ quantity)[own > 0] / own[own > 0])
    if (lot := wanted.lot[order]) > 0:
        room = lot * np.floor(room / lot + ROUNDING)
    topped = min(quantity[order] + max(room, 0), wanted.quantity[order])
    if topped >= wanted.min_order[order]:
        quantity[order] = topped
