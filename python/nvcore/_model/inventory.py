"""One item's stock, and the terms on which it is bought and kept."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple, Self, SupportsFloat, get_args

import numpy as np
from numpy.typing import ArrayLike

from nvcore import _core
from nvcore._model.costs import Costs, core_costs, described_costs
from nvcore._model.weekdays import weekday_flags
from nvcore._support.arguments import Leftovers, check_flags, float_array, real_number, whole_number
from nvcore._support.overrides import overridden
from nvcore._support.saved import CoreType, SavedAsJson, set_attributes

MAX_PERIODS = 10_000

Issue = Literal["oldest", "newest"]


class Period(NamedTuple):
    """What `Inventory.step` returns. Whole quantities are ints.

    Attributes
    ----------
    stock
        What the period's demand could be met from.
    sales, lost
        The demand that was met, and the rest. With a backlog the rest waits.
    left
        What remained after demand, with what then expired.
    expired
        What reached the end of its life.

    Examples
    --------
    >>> nv.Inventory(shelf_life=1).step(5, 3)
    Period(stock=5, sales=3, lost=0, left=2, expired=2)
    """

    stock: float
    sales: float
    lost: float
    left: float
    expired: float


Period.__module__ = "nvcore"


class Inventory(_core.Inventory, SavedAsJson, metaclass=CoreType):
    """One item's stock, on hand and on order, between two periods.

    In a period, what is due arrives; an order is placed; demand is met; and stock at the end of
    its life expires. The attributes describe it as it now stands, and only `step` changes them.

    Parameters
    ----------
    lead_time
        An order placed in period t can be sold from period ``t + lead_time``.
    shelf_life
        In how many periods a unit can be sold, from its arrival. None keeps for ever.
    issue
        Whether customers take the "oldest" units first, or the "newest".
    backlog
        Whether unmet demand waits. It is served first when stock arrives.
    order_days
        A repeating pattern of flags that starts with the coming period, such as
        ``[1, 0, 0, 1, 0, 0, 0]``. Names such as "Mon,Thu" give a week that starts on Monday.
    min_order
        An order is 0, or at least this.
    on_hand
        The opening stock, with its whole life ahead of it; negative for a backlog. With a shelf
        life it may be a list, whose entry k expires k periods after the coming one.
    on_order
        Open orders: entry k can be sold from k periods after the coming one.

    Lead time, shelf life and each list are limited to 10,000 periods.

    Examples
    --------
    >>> inventory = nv.Inventory(lead_time=1, shelf_life=2, on_hand=5)
    >>> inventory.step(order=4, demand=2)
    Period(stock=5, sales=2, lost=0, left=3, expired=0)
    >>> inventory
    Inventory(lead_time=1, shelf_life=2, on_hand=(3,), on_order=(4,))
    >>> inventory.step(order=0, demand=1)
    Period(stock=7, sales=1, lost=0, left=6, expired=2)
    """

    __module__ = "nvcore"
    __slots__ = ()

    def __init__(
        self,
        lead_time: int = 0,
        shelf_life: int | None = None,
        issue: Issue = "oldest",
        backlog: bool = False,
        order_days: ArrayLike | Iterable[str] | None = None,
        min_order: float = 0,
        on_hand: float | ArrayLike = 0,
        on_order: ArrayLike = (),
    ) -> None:
        if not isinstance(backlog, bool | np.bool_):
            raise TypeError(f"backlog must be True or False, got {backlog!r}")
        if shelf_life is not None:
            shelf_life = whole_number("shelf_life", shelf_life, 1, MAX_PERIODS)
        by_age = np.ndim(on_hand) > 0
        super().__init__(
            {
                "lead_time": whole_number("lead_time", lead_time, 0, MAX_PERIODS),
                "shelf_life": shelf_life,
                "issue": issue,
                "backlog": backlog,
                "order_days": _order_day_flags(order_days),
                "min_order": real_number("min_order", min_order),
                "on_hand": 0 if by_age else real_number("on_hand", on_hand),
                "expiring": _by_period("on_hand", on_hand) if by_age else [],
                "on_order": _by_period("on_order", on_order),
            }
        )

    def step(self, order: SupportsFloat, demand: SupportsFloat) -> Period:
        """Place `order`, meet `demand` and end the period. A call that is refused changes nothing.

        The order must be 0, or at least `min_order` on an order day.
        """
        return tuple.__new__(Period, self._step(order, demand))

    @property
    def lead_time(self) -> int:
        """The periods from an order to its first sale."""
        return int(self._options()["lead_time"])

    @property
    def shelf_life(self) -> int | None:
        """The periods in which a unit can be sold, or None."""
        life: int | None = self._options()["shelf_life"]
        return life

    @property
    def issue(self) -> Issue:
        """Which units customers take first."""
        issue: Issue = self._options()["issue"]
        return issue

    @property
    def backlog(self) -> bool:
        """Whether unmet demand waits."""
        return bool(self._options()["backlog"])

    @property
    def order_days(self) -> tuple[bool, ...] | None:
        """The pattern from the coming period on, or None if every period is an order day."""
        return tuple(self._options()["order_days"]) or None

    @property
    def min_order(self) -> float:
        """The least order above 0."""
        least: float = self._options()["min_order"]
        return least

    @property
    def on_hand(self) -> float:
        """The units in stock, or minus the backlog."""
        return self._on_hand()

    @property
    def expiring(self) -> tuple[float, ...]:
        """The stock by age: entry k expires k periods after the coming one. Empty if it keeps."""
        options = self._options()
        life, older = options["shelf_life"], options["expiring"]
        if life is None:
            return ()
        if older:
            return (*older, *[0] * (life - len(older)))
        return (*[0] * (life - 1), max(options["on_hand"], 0))

    @property
    def on_order(self) -> tuple[float, ...]:
        """The open orders: entry k can be sold from k periods after the coming one."""
        return tuple(self._options()["on_order"])

    @property
    def position(self) -> float:
        """The units on hand and on order, less any backlog."""
        return self._position()

    @property
    def can_order(self) -> bool:
        """Whether the coming period is an order day."""
        return self._can_order()

    def replace(self, **changes: Any) -> "Inventory":
        """Return a copy with some of the constructor's arguments changed."""
        return Inventory(**self._arguments() | changes)

    def to_json(self) -> str:
        """Return the terms and the stock as text that `from_json` restores."""
        return self._to_json()

    def _arguments(self) -> dict[str, Any]:
        options = self._options()
        return {
            **{name: options[name] for name in _DEFAULTS},
            "order_days": tuple(map(int, options["order_days"])) or None,
            "on_hand": tuple(options["expiring"]) or options["on_hand"],
            "on_order": tuple(options["on_order"]) if any(options["on_order"]) else (),
        }

    def __repr__(self) -> str:
        given = [f"{k}={v!r}" for k, v in self._arguments().items() if v != _DEFAULTS[k]]
        return f"{type(self).__name__}({', '.join(given)})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Inventory):
            return NotImplemented
        return self._arguments() == other._arguments()

    def _adopt(self, core: Any) -> None:
        _core.Inventory.__init__(self, core)

    def __copy__(self) -> Self:
        twin = self._over(self)
        set_attributes(twin, self._added_attributes())
        return twin


_DEFAULTS = {
    "lead_time": 0,
    "shelf_life": None,
    "issue": "oldest",
    "backlog": False,
    "order_days": None,
    "min_order": 0,
    "on_hand": 0,
    "on_order": (),
}


def opening_inventory(
    inventory: object, leftovers: object = "perish", on_hand: float = 0
) -> Inventory:
    """Return a copy of `inventory`, or else the inventory that `leftovers` stands for."""
    if not isinstance(leftovers, str) or leftovers not in get_args(Leftovers):
        raise ValueError(f'leftovers must be "perish", "carry" or "backlog", got {leftovers!r}')
    if inventory is None:
        return Inventory._over(_options_of_leftovers(leftovers, real_number("on_hand", on_hand)))
    if not isinstance(inventory, Inventory):
        raise TypeError(f"inventory must be an nvcore.Inventory, got {inventory!r}")
    if leftovers != "perish":
        raise ValueError(f"give either inventory or leftovers ({leftovers!r}), not both")
    if overridden(inventory, "step"):
        raise TypeError(
            f"inventory is a {type(inventory).__name__}, which overrides step: this call steps "
            "it in C++, and would not use that"
        )
    return inventory.__copy__()


@lru_cache(maxsize=16)
def _options_of_leftovers(leftovers: str, on_hand: float) -> dict[str, Any]:
    life = 1 if leftovers == "perish" else None
    plain = Inventory(shelf_life=life, backlog=leftovers == "backlog", on_hand=on_hand)
    return plain._options() | {"from_leftovers": True}


def rates_for(costs: Costs, inventory: Inventory) -> Costs:
    """Return what is paid for a unit left, short and expired in this inventory."""
    return described_costs(inventory._rates(core_costs(costs)).describe())


def leftovers_of(inventory: Inventory) -> Leftovers:
    """Return the nearest of the papers' three cases."""
    if inventory.backlog:
        return "backlog"
    return "perish" if inventory.shelf_life == 1 else "carry"


def _by_period(name: str, values: Any) -> Sequence[float]:
    array = float_array(name, values)
    if len(array) > MAX_PERIODS:
        raise ValueError(f"{name} must have at most {MAX_PERIODS:,} entries, got {len(array):,}")
    quantities: list[float] = array.tolist()
    return quantities


def _order_day_flags(days: Any) -> list[bool]:
    if days is None:
        return []
    if isinstance(days, str):
        return weekday_flags("order_days", days)
    if isinstance(days, list | tuple | set) and days and all(isinstance(d, str) for d in days):
        return weekday_flags("order_days", ",".join(days))
    flags = np.array(_by_period("order_days", days))
    check_flags("order_days", flags)
    if not flags.any():
        raise ValueError("order_days must allow an order on some day")
    return [bool(flag) for flag in flags]
