"""The base of every single-item policy."""

import copy
import copyreg
import inspect
import json
from typing import Any, ClassVar, Generic, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

import nvcore
from nvcore import _core
from nvcore._model.costs import Costs, core_costs, described_costs
from nvcore._model.inventory import Inventory, opening_inventory
from nvcore._support.arguments import (
    Feedback,
    Leftovers,
    Quantities,
    check_flags,
    float_array,
    real_number,
    seed_number,
)

T = TypeVar("T")


class Setting(Generic[T]):
    """A read-only attribute that shows the constructor argument of the same name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name
        self.__doc__ = f"The `{name}` that the policy was built with."

    def __get__(self, policy: "Policy | None", owner: type | None = None) -> T:
        return cast(T, self if policy is None else policy._arguments()[self._name])

    def __set__(self, policy: "Policy", value: object) -> None:
        raise AttributeError(f"{self._name} is read-only: build a new policy to change it")


class Policy(_core.Policy):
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
            Units sold in each period. With neither `stock` nor `sold_out`, they are demand.
        stock
            Units available in each period, or one number for them all.
        sold_out
            Whether each period sold out.
        """
        sold = float_array("sales", sales)
        stocked = _per_period("stock", stock, len(sold))
        flags = _per_period("sold_out", sold_out, len(sold))
        check_flags("sold_out", flags)
        self._fit(sold, stocked, flags.astype(bool))
        return self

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
            The true demand of each period.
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
        stock = self._run(values, opening)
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
            f"{name}={brief(arguments[name])}"
            for name, parameter in parameters.items()
            if name in arguments and not (arguments[name] is None and parameter.default is None)
        ]
        return f"{type(self).__name__}({', '.join([repr(self.costs), *shown])})"

    def __reduce__(self) -> tuple[Any, ...]:
        new = copyreg.__newobj__  # type: ignore[attr-defined]
        return new, (type(self),), (self.to_json(), attributes_of(self))

    def __setstate__(self, state: tuple[str, dict[str, Any]]) -> None:
        text, attributes = state
        _core.Policy.__init__(self, text)
        if self._name() != self._kind:
            raise ValueError(f"a saved {self._name()} cannot be restored as a {self._kind}")
        set_attributes(self, attributes)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = wrap(self, type(self))
        if attributes := attributes_of(self):
            set_attributes(twin, copy.deepcopy(attributes, memo))
        return twin


P = TypeVar("P", bound=Policy)


def wrap(core: _core.Policy, kind: type[P]) -> P:
    """Return a copy of a core policy as an instance of `kind`."""
    policy = kind.__new__(kind)
    _core.Policy.__init__(policy, core)
    return policy


def attributes_of(policy: object) -> dict[str, Any]:
    """Return what a user's subclass has stored on a policy, in slots too."""
    state: Any = object.__getstate__(policy)
    in_dict, in_slots = state if isinstance(state, tuple) else (state, {})
    return {**(in_dict or {}), **in_slots}


def set_attributes(policy: object, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        object.__setattr__(policy, name, value)


def is_compiled(policy: object) -> bool:
    """Whether stepping it in C++ would run the same code as calling its methods."""
    return isinstance(policy, Policy) and all(
        inspect.isbuiltin(getattr(policy, name)) for name in ("order", "observe")
    )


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
    name = _core.saved_policy_name(data)
    kind = getattr(nvcore, name, None) if name in nvcore.__all__ else None
    if not isinstance(kind, type) or not hasattr(kind, "to_json") or kind is Policy:
        raise ValueError(f"cannot restore this saved state: no policy is called {json.dumps(name)}")
    policy: Any = kind.__new__(kind)  # type: ignore[call-overload]
    policy.__setstate__((data.decode(), {}))
    return policy


def _opening(inventory: Inventory | None, leftovers: Leftovers, on_hand: float) -> Inventory:
    opening = opening_inventory(inventory, leftovers)
    if real_number("on_hand", on_hand) == 0:
        return opening
    if inventory is not None:
        raise ValueError("give on_hand to the Inventory, and not beside it")
    if not on_hand > 0:
        raise ValueError(f"on_hand must be finite and not negative, got {on_hand!r}")
    if leftovers == "perish":
        raise ValueError(f"on_hand must be 0 when leftovers perish, got {on_hand!r}")
    return opening.replace(on_hand=on_hand)


def _per_period(name: str, values: ArrayLike | None, periods: int) -> np.ndarray[Any, Any]:
    if values is None:
        return np.empty(0)
    array = float_array(name, values, dimensions=(0, 1))
    if array.ndim == 1 and len(array) != periods:
        raise ValueError(f"{name} must have the length of sales ({periods}), got {len(array)}")
    return np.broadcast_to(array, periods)


def brief(value: object) -> str:
    if not isinstance(value, list) or len(value) <= 6:
        return repr(value)
    first, step = value[0], value[1] - value[0]
    if isinstance(step, int) and step > 0 and np.all(np.diff(value) == step):
        return repr(range(first, value[-1] + 1, step))
    return f"[{first}, {value[1]}, ..., {value[-1]}]"
