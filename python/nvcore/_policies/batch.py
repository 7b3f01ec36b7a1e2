"""Many items' policies, stepped by one call."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, SupportsIndex, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nvcore import _core
from nvcore._model.inventory import Inventory, Period
from nvcore._policies.features import feature_rows
from nvcore._policies.policy import Policy
from nvcore._support.arguments import Quantities, check_flags, float_array
from nvcore._support.overrides import is_compiled
from nvcore._support.saved import attributes_of, set_attributes
from nvcore._support.warn import warn_user

_READ_DIRECTLY = (np.dtype(np.float64), np.dtype(np.int64), np.dtype(np.bool_))


class Batch:
    """A policy per item, ordering and observing on arrays with an entry per item.

    It gives what stepping the policies one by one would. A bad entry is named by its index, and
    no item is updated. Arrays may be strided and of any numeric type.

    The batch holds its own copies: the policies passed in are not changed, and ``batch[i]`` is a
    copy of item i's policy as it then stands. A slice is a new batch.

    In each method, `mask` is true for the items that take part. The entries of the others are not
    read, and may be NaN.

    Parameters
    ----------
    policies
        Single-item policies, of any mix of kinds. Give each randomised one its own seed.

    Examples
    --------
    >>> costs = nv.Costs(1, 2)
    >>> batch = nv.Batch([nv.EmpiricalQuantile(costs, initial=5), nv.BaseStock(costs, level=8)])
    >>> batch.order(on_hand=[0, 3])
    array([5, 5])
    >>> batch.observe([4, np.nan], mask=[True, False])
    >>> batch.order()
    array([4, 8])
    >>> batch[0].periods
    1
    """

    __module__ = "nvcore"

    def __init__(self, policies: Iterable[Policy]) -> None:
        if not isinstance(policies, Iterable):
            raise TypeError(f"policies must be a list of policies, got {policies!r}")
        members = tuple(policies)
        for index, policy in enumerate(members):
            if not isinstance(policy, Policy):
                raise TypeError(
                    f"policies[{index}] must be a single-item nvcore policy, got {policy!r}"
                )
            if not is_compiled(policy, "skip"):
                raise TypeError(
                    f"policies[{index}] is a {type(policy).__name__}, which overrides order, "
                    "observe or skip: a batch steps in C++, and would not call them"
                )
        self._batch = _core.batch.Batch(members)
        self._counts_lost = np.array(
            [p.feedback not in ("sales", "stockout") for p in members], bool
        )
        self._kinds = [type(policy) for policy in members]
        self._attributes = [attributes_of(policy) for policy in members]

    def order(
        self,
        on_hand: ArrayLike | Sequence[Inventory] | None = None,
        *,
        mask: ArrayLike | None = None,
        features: Any = None,
    ) -> Quantities:
        """Return each item's units to order, as int64 if all the policies order whole units.

        `on_hand` is an array, one number for all, or a list with an `Inventory` per item. An item
        that takes no part gets 0 and is not changed. `features` are for `set_features`.
        """
        if features is not None:
            self.set_features(features, mask)
        if _holds_inventories(on_hand):
            return self._batch.order_for(self._inventories(on_hand), self._mask(mask))
        return self._batch.order(self._array("on_hand", cast(ArrayLike, on_hand)), self._mask(mask))

    def set_features(self, features: Any, mask: ArrayLike | None = None) -> None:
        """Give each item, which must be an `Adaptive`, the features of its coming period.

        `features` is a frame or a list of dicts with a row per item, or a dict whose values are
        arrays or single values for all. Each item learns its own effects.
        """
        self._batch.set_features(feature_rows(features, len(self)), self._mask(mask))

    def step(self, inventories: Sequence[Inventory], demand: ArrayLike) -> Period:
        """Play a period for every item: it orders, its own inventory steps, and it observes.

        Each field of the `Period` is an array with an entry per item. A policy sees only what its
        feedback shows of `demand`.
        """
        wanted = self._array("demand", demand, dimensions=(1,))
        return Period._make(self._batch.step(self._inventories(inventories), wanted))

    def observe(
        self,
        sales: ArrayLike,
        lost: ArrayLike | None = None,
        *,
        stock: ArrayLike | None = None,
        mask: ArrayLike | None = None,
    ) -> None:
        """End the period for every item. One that takes no part skips it, and learns nothing.

        `lost` and `stock` are as for one policy: arrays, or one number for all.
        """
        if sales is None:
            raise TypeError("sales must be an array of numbers, got None")
        sold = self._array("sales", sales, dimensions=(1,))
        missed, active = self._array("lost", lost), self._mask(mask)
        if missed is not None and np.asarray(lost).dtype == np.bool_:
            missed = missed.astype(bool, copy=False)
            flagged = missed & self._counts_lost
            if np.any(flagged if active is None else flagged * active):
                warn_user(_core.FLAG_WARNING)
        self._batch.observe(sold, missed, self._array("stock", stock), active)

    def skip(self, mask: ArrayLike | None = None) -> None:
        """End the period, learning nothing, for the items that take part. Others are unchanged."""
        self._batch.skip(self._mask(mask))

    def __len__(self) -> int:
        return len(self._kinds)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Policy: ...
    @overload
    def __getitem__(self, index: slice) -> "Batch": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Policy | Batch":
        if isinstance(index, slice):
            return Batch(self._copies(range(len(self))[index]))
        position = operator.index(index)
        if not -len(self) <= position < len(self):
            raise IndexError(f"index {position} is out of range for {len(self)} items")
        return self._copies([position % len(self)])[0]

    def __iter__(self) -> Iterator[Policy]:
        return iter(self._copies(range(len(self))))

    def __getstate__(self) -> tuple[list[Policy], dict[str, Any]]:
        own = ("_batch", "_counts_lost", "_kinds", "_attributes")
        return list(self), {name: value for name, value in vars(self).items() if name not in own}

    def __setstate__(self, state: tuple[list[Policy], dict[str, Any]]) -> None:
        Batch.__init__(self, state[0])
        vars(self).update(state[1])

    def __repr__(self) -> str:
        counts = Counter(kind.__name__ for kind in self._kinds)
        return f"{type(self).__name__}({', '.join(f'{n} {name}' for name, n in counts.items())})"

    def _copies(self, indices: Sequence[int]) -> list[Policy]:
        policies = []
        for index, core in zip(indices, self._batch.copies(indices), strict=True):
            policies.append(self._kinds[index]._over(core))
            set_attributes(policies[-1], self._attributes[index])
        return policies

    def _array(
        self, name: str, values: ArrayLike | None, dimensions: tuple[int, ...] = (0, 1)
    ) -> NDArray[Any] | None:
        if values is None:
            return None
        if type(values) is np.ndarray and values.ndim == 1 and values.dtype in _READ_DIRECTLY:
            array = values
        else:
            array = float_array(name, values, dimensions)
        if array.ndim == 0:
            return np.broadcast_to(array, len(self))
        if len(array) != len(self):
            raise ValueError(f"{name} must have an entry per item ({len(self)}), got {len(array)}")
        return array

    def _inventories(self, given: Any) -> list[Inventory]:
        if not isinstance(given, Iterable):
            raise TypeError(f"a batch takes a list with an Inventory per item, got {given!r}")
        inventories = list(given)
        if not all(issubclass(kind, Inventory) for kind in set(map(type, inventories))):
            index = [isinstance(each, Inventory) for each in inventories].index(False)
            raise TypeError(
                f"inventories[{index}] must be an Inventory, got {inventories[index]!r}"
            )
        return inventories

    def _mask(self, mask: ArrayLike | None) -> NDArray[Any] | None:
        flags = self._array("mask", mask, dimensions=(1,))
        if flags is None or flags.dtype == np.bool_:
            return flags
        check_flags("mask", flags)
        return flags


def _holds_inventories(values: object) -> bool:
    if isinstance(values, np.ndarray):
        return values.dtype == object and isinstance(next(values.flat, None), Inventory)
    if isinstance(values, list | tuple):
        return any(isinstance(first, Inventory) for first in values[:1])
    return isinstance(values, Inventory)
