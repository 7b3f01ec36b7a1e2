"""The base of every single-item policy."""

import copy
import inspect
from itertools import pairwise
from typing import Any, ClassVar, Generic, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

import nvcore
from nvcore import _core
from nvcore._model.costs import Costs, core_costs, described_costs
from nvcore._model.inventory import Inventory, opening_inventory
from nvcore._policies.dated import Periods, periods_of
from nvcore._policies.replay import replay
from nvcore._support.arguments import (
    Feedback,
    Floats,
    Leftovers,
    Quantities,
    check_flags,
    float_array,
    real_number,
    seed_number,
)
from nvcore._support.overrides import is_compiled, overridden
from nvcore._support.saved import CoreType, SavedAsJson, set_attributes

T = TypeVar("T")

_PICKLING_HOOKS = ("__getstate__", "__setstate__", "__reduce__", "__reduce_ex__")


class Setting(Generic[T]):
    """A read-only attribute that shows the constructor argument of the same name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name
        self.__doc__ = f"The `{name}` that the policy was built with."

    def __get__(self, policy: "Policy | None", owner: type | None = None) -> T:
        return cast(T, self if policy is None else policy._arguments()[self._name])

    def __set__(self, policy: "Policy", value: object) -> None:
        raise AttributeError(f"{self._name} is read-only: build a new policy to change it")


class Policy(_core.Policy, SavedAsJson, metaclass=CoreType):
    """What every single-item policy offers. Build one of its subclasses.

    Each period, call `order`, then `observe` or `skip`. A call that is refused changes nothing.

    Examples
    --------
    >>> policy = nv.EmpiricalQuantile(nv.Costs(1, 2), initial=5)
    >>> policy.order()
    5
    >>> policy.observe(5, lost=2)
    >>> policy.order(on_hand=3)
    4
    """

    __module__ = "nvcore"
    __slots__ = ()

    # The core's name for the policy. Users' subclasses inherit it.
    _kind: ClassVar[str]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__ == "nvcore":
            cls._kind = cls.__name__
            _core.attach_fast_methods(cls)

    def __init__(self, costs: Costs, **config: object) -> None:
        if not hasattr(self, "_kind"):
            raise TypeError("Policy cannot be built itself: use a subclass such as Adaptive")
        if "seed" in config:
            config["seed"] = str(seed_number(config["seed"]))
        super().__init__(self._kind, core_costs(costs), config)

    @property
    def costs(self) -> Costs:
        """The costs that it minimises."""
        return described_costs(self._costs().describe())

    @property
    def feedback(self) -> Feedback:
        """What it sees of demand: "sales", "stockout", "demand" or a number of lost sales."""
        return self._feedback()

    @property
    def periods(self) -> int:
        """The number of periods observed, fitted or skipped."""
        return self._periods()

    def fit(
        self, sales: ArrayLike, *, stock: ArrayLike | None = None, sold_out: ArrayLike | None = None
    ) -> Self:
        """Learn from past periods, oldest first, on top of what is known, and return the policy.

        Parameters
        ----------
        sales
            Units sold in each period. With neither `stock` nor `sold_out`, they are demand. A
            pandas Series with dates for an index is taken in order of date, and a policy with a
            `season` skips the dates that it lacks.
        stock
            Units available in each period, or one number for them all.
        sold_out
            Whether each period sold out.
        """
        columns, periods = self._history(sales, stock, sold_out)
        self._fit_with_gaps(*columns, gaps=periods.gaps)
        return self

    def _history(
        self, sales: ArrayLike, stock: ArrayLike | None, sold_out: ArrayLike | None
    ) -> tuple[list[Floats], Periods]:
        """Check the arguments of `fit`, and put them in order of date. One left out is empty."""
        sold = float_array("sales", sales)
        stocked = _per_period("stock", stock, len(sold))
        flags = _per_period("sold_out", sold_out, len(sold))
        check_flags("sold_out", flags)
        periods = periods_of("sales", sales, self)
        columns = [each[periods.rows] if len(each) else each for each in (sold, stocked, flags)]
        return columns, periods

    def _fit_with_gaps(
        self, sales: Floats, stock: Floats, sold_out: Floats, *, gaps: Floats
    ) -> None:
        flags = sold_out.astype(bool)
        if not (gaps.any() and overridden(self, "skip")):
            self._fit(sales, stock, flags, gaps)
            return
        for start, stop in pairwise([0, *np.flatnonzero(gaps), len(sales)]):
            for _ in range(int(gaps[start])):
                self.skip()
            self._fit(sales[start:stop], stock[start:stop], flags[start:stop])

    def run(
        self,
        demand: ArrayLike,
        *,
        leftovers: Leftovers = "perish",
        on_hand: float = 0,
        inventory: Inventory | None = None,
    ) -> Quantities:
        """Step through `demand`, censored by the feedback, and return each period's stock.

        Parameters
        ----------
        demand
            The true demand of each period. Dates in its index are read as by `fit`.
        leftovers
            With "carry" or "backlog", the stock is the larger of the policy's level and what was
            left. Backlogged demand is seen in full.
        on_hand
            What is left from before the first period.
        inventory
            Instead of those two, any `Inventory` to start from. It is not changed.
        """
        values = float_array("demand", demand)
        opening = _opening(inventory, leftovers, on_hand)
        # Asked first: after the run, another thread could have the policy and refuse the question.
        whole_units, whole_levels = self._takes_whole_units(), self._has_whole_levels()
        periods = periods_of("demand", demand, self)
        if is_compiled(self, "skip"):
            stock = self._run(values[periods.rows], opening, periods.gaps)
        else:
            stock = replay(self, opening, values[periods.rows], periods.gaps).stock
            whole_units = False  # the user's code may have ordered anything
        stock = periods.in_given_order(stock)
        whole = whole_units or (
            whole_levels and np.all((stock == np.floor(stock)) & (stock < 2**53))
        )
        return stock.astype(np.int64) if whole else stock

    def reset(self, seed: int | None = None) -> None:
        """Forget everything. Without `seed`, a randomised policy starts again from its own."""
        self._reset(None if seed is None else seed_number(seed))

    def to_json(self) -> str:
        """Return the whole state, generator included, as text that `from_json` restores."""
        return self._to_json()

    def _arguments(self) -> dict[str, Any]:
        """Return the keyword arguments that would build this policy anew."""
        config = self._config()
        if "seed" in config:
            config["seed"] = int(config["seed"])
        return config

    def __repr__(self) -> str:
        arguments = self._arguments()
        parameters = inspect.signature(getattr(nvcore, self._kind).__init__).parameters
        shown = [
            f"{name}={abbreviated(arguments[name])}"
            for name, parameter in parameters.items()
            if name in arguments and not (arguments[name] is None and parameter.default is None)
        ]
        return f"{type(self).__name__}({', '.join([repr(self.costs), *shown])})"

    def _adopt(self, core: Any) -> None:
        name = core._name() if isinstance(core, _core.Policy) else type(core).__name__
        if name != self._kind:
            raise ValueError(f"a saved {name} cannot be restored as a {self._kind}")
        _core.Policy.__init__(self, core)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin: Self
        if type(self).__module__ != "nvcore" and overridden(self, *_PICKLING_HOOKS):
            reduced: tuple[Any, ...] = (*self.__reduce_ex__(4), None)
            rebuild, arguments, state = reduced[:3]
            twin = memo[id(self)] = rebuild(*copy.deepcopy(arguments, memo))
            if state is not None:
                twin.__setstate__(copy.deepcopy(state, memo))
            return twin
        twin = memo[id(self)] = self._over(self)  # far quicker than going through JSON
        if attributes := self._added_attributes():
            set_attributes(twin, copy.deepcopy(attributes, memo))
        return twin


def from_json(text: str | bytes) -> Any:
    """Restore a policy from the text of its `to_json`.

    Raises ValueError for text that is truncated, edited, inconsistent or from a newer version.

    Examples
    --------
    >>> policy = nv.EmpiricalQuantile(nv.Costs(1, 2)).fit([3, 9, 4])
    >>> nv.from_json(policy.to_json()).order()
    4
    """
    if not isinstance(text, str | bytes):
        raise TypeError(f"text must be the str that to_json returned, got {type(text).__name__}")
    data = text.encode(errors="replace") if isinstance(text, str) else text
    name, core = _core.read_saved(data)
    return getattr(nvcore, name)._over(core)


def _opening(inventory: Inventory | None, leftovers: Leftovers, on_hand: float) -> Inventory:
    if real_number("on_hand", on_hand) == 0:
        return opening_inventory(inventory, leftovers)
    if inventory is not None:
        raise ValueError("give on_hand to the Inventory, and not beside it")
    if not on_hand > 0:
        raise ValueError(f"on_hand must be finite and not negative, got {on_hand!r}")
    if leftovers == "perish":
        raise ValueError(f"on_hand must be 0 when leftovers perish, got {on_hand!r}")
    return opening_inventory(None, leftovers, on_hand)


def _per_period(name: str, values: ArrayLike | None, periods: int) -> np.ndarray[Any, Any]:
    if values is None:
        return np.empty(0)
    array = float_array(name, values, dimensions=(0, 1))
    if array.ndim == 1 and len(array) != periods:
        raise ValueError(f"{name} must have the length of sales ({periods}), got {len(array)}")
    return np.broadcast_to(array, periods)


def abbreviated(value: object) -> str:
    if not isinstance(value, list) or len(value) <= 6:
        return repr(value)
    first, step = value[0], value[1] - value[0]
    if isinstance(step, int) and step > 0 and np.all(np.diff(value) == step):
        return repr(range(first, value[-1] + 1, step))
    return f"[{first}, {value[1]}, ..., {value[-1]}]"
