"""Choose the steps of items' orders that save most within linear limits.

The relaxation, which may take part of a step, puts a price on each limit and settles almost every
step. Where steps differ in size, an integer programme settles the few that are near the margin.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from nvcore._planning.calendar import Ints
from nvcore._planning.histories import Mask
from nvcore._support.arguments import Floats

# These bound the integer programme by work and not by time, so that results are repeatable.
_MOST_OPEN_STEPS = 200
_MOST_NODES = 2000
ROUNDING = 1e-9


class Steps(NamedTuple):
    """Sorted by item. An item's steps are taken in turn, and each saves less per unit."""

    item: Ints
    saving: Floats
    use: sparse.csc_array  # a line per limit


class Choice(NamedTuple):
    taken: Mask
    prices: Floats  # what one more unit of each limit would save


def choose(steps: Steps, room: Floats, exact: bool = True) -> Choice:
    """Without `exact`, the choice may fall short of the best by about one step for each limit."""
    room = room * (1 + ROUNDING)
    relax = _relax_one_limit if len(room) == 1 else _relax_several_limits
    taken, prices = relax(steps, room)
    margin = steps.saving - prices @ steps.use
    taken = _filled(steps, room, _in_turn(steps.item, taken))
    if exact and not (len(room) == 1 and np.ptp(steps.use.data) == 0):
        # No better choice departs from the relaxation in a step whose margin exceeds this.
        gap = prices @ room + np.maximum(margin, 0).sum() - steps.saving[taken].sum()
        nearest = np.argsort(np.abs(margin), kind="stable")[:_MOST_OPEN_STEPS]
        taken = _improved(steps, room, taken, np.sort(nearest[np.abs(margin[nearest]) <= gap]))
    return Choice(taken, prices)


def _relax_one_limit(steps: Steps, room: Floats) -> Choice:
    use = steps.use.toarray()[0]
    with np.errstate(divide="ignore"):
        rate = steps.saving / use
    ranked = np.argsort(-rate, kind="stable")
    count = int(np.searchsorted(np.cumsum(use[ranked]), room[0], side="right"))
    taken = np.zeros(len(use), bool)
    taken[ranked[:count]] = True
    return Choice(taken, rate[ranked[count : count + 1]] if count < len(use) else np.zeros(1))


def _relax_several_limits(steps: Steps, room: Floats) -> Choice:
    # A little more room makes each price that of the next unit, and not of the last.
    scale, wider = steps.saving.max(), room + 1e-5 * steps.use.max(axis=1).toarray().ravel()
    use: Any = steps.use  # the stubs do not know that it may be sparse
    found = optimize.linprog(
        -steps.saving / scale, use, wider, bounds=(0, 1), options={"presolve": False}
    )
    if found.x is None:
        raise ValueError(f"the limits could not be shared out: {found.message}")
    taken = found.x > 1 - ROUNDING
    overdrawn = use @ taken > room
    return Choice(taken & (overdrawn @ use == 0), -scale * found.ineqlin.marginals)


def _in_turn(item: Ints, taken: Mask) -> Mask:
    """Drop the steps that follow one that was not taken."""
    passed_over = np.maximum.accumulate(np.where(taken, -1, item))
    return np.asarray(passed_over < item)


def _filled(steps: Steps, room: Floats, taken: Mask) -> Mask:
    """Spend what is left on the best steps that still fit."""
    use, left = steps.use, room - steps.use @ taken
    is_first = np.diff(steps.item, prepend=-1) != 0
    column = np.repeat(np.arange(len(taken)), np.diff(use.indptr))
    too_large = np.bincount(column, use.data > left[use.indices], len(taken)) > 0
    waiting = np.flatnonzero(~taken & ~too_large)
    share = (1 / np.maximum(room, ROUNDING)) @ use
    for step in waiting[np.argsort(share[waiting] / steps.saving[waiting], kind="stable")]:
        entries = slice(use.indptr[step], use.indptr[step + 1])
        limits, amounts = use.indices[entries], use.data[entries]
        if (is_first[step] or taken[step - 1]) and (amounts <= left[limits]).all():
            taken[step] = True
            left[limits] -= amounts
    return taken


def _improved(steps: Steps, room: Floats, taken: Mask, open_steps: Ints) -> Mask:
    if len(open_steps) < 2:
        return taken
    choice = taken.copy()
    choice[open_steps] = False
    follows = np.flatnonzero(np.diff(steps.item) == 0) + 1
    follows = follows[np.isin(follows, open_steps) | np.isin(follows - 1, open_steps)]
    unit = sparse.eye_array(len(taken), format="csr")
    rules = sparse.vstack([steps.use, unit[follows] - unit[follows - 1]], format="csc")
    slack = np.append(room, np.zeros(len(follows))) - rules @ choice
    saving = steps.saving[open_steps]
    found = optimize.milp(
        -saving / saving.max(),
        constraints=optimize.LinearConstraint(rules[:, open_steps].toarray(), ub=slack),
        integrality=np.ones(len(saving), np.int64),
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0, "node_limit": _MOST_NODES},
    )
    if found.x is None:
        return taken
    choice[open_steps] = found.x > 0.5
    is_better = steps.saving[choice].sum() > steps.saving[taken].sum()
    # The solver may overdraw a limit by its own tolerance.
    return choice if is_better and (steps.use @ choice <= room).all() else taken
