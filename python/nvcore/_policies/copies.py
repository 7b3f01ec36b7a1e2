"""Copies of a policy that share no state and no random stream with their template."""

import copy
from functools import partial
from types import BuiltinMethodType, CellType, FunctionType, MethodDescriptorType
from typing import Any, TypeVar

import numpy as np

from nvcore import _core
from nvcore._support.saved import attributes_of

T = TypeVar("T")


def is_policy(candidate: object) -> bool:
    return not isinstance(candidate, type) and all(
        callable(getattr(candidate, name, None)) for name in ("order", "observe")
    )


def reseed(policy: Any, seed: int, stream: int) -> None:
    """Give a copy of a policy a random stream of its own, if it can take one."""
    if isinstance(policy, _core.Policy):
        policy._reseed(seed, stream)
    if hasattr(policy, "reseed"):
        key = np.random.SeedSequence(seed, spawn_key=(stream,))
        policy.reseed(int(key.generate_state(1, np.uint64)[0]))


def independent_copy(template: T) -> T:
    """Return a deep copy in which stored methods and closures act on the copy.

    `deepcopy` keeps built-in methods and functions as they are, so a wrapper's stored
    ``policy.order``, or its ``lambda: policy.order()``, would go on stepping the original.
    """
    memo: dict[int, Any] = {}
    twin = copy.deepcopy(template, memo)
    rebinder = _Rebinder(memo)
    done = {id(memo)}  # deepcopy lists the originals under this key
    while waiting := memo.keys() - done:  # rebinding may copy more
        done |= waiting
        for key in waiting:
            rebinder.rebind_members(memo[key])
    return twin


class _Rebinder:
    """Points callables at the copies of what they act on, which are in the `memo` of a deepcopy.

    A policy is copied wherever it is found. Anything else that only a callable holds, such as a
    list that records calls, stays shared.
    """

    def __init__(self, memo: dict[int, Any]) -> None:
        self._memo = memo
        self._open_functions: set[FunctionType] = set()

    def rebind_members(self, copied: Any) -> None:
        if isinstance(copied, dict | list):
            for key, value in list(
                copied.items() if isinstance(copied, dict) else enumerate(copied)
            ):
                if (rebound := self._rebound(value)) is not value:
                    copied[key] = rebound
        for name, value in attributes_of(copied).items():
            if (rebound := self._rebound(value)) is not value:
                object.__setattr__(copied, name, rebound)

    def _rebound(self, value: Any) -> Any:
        """Return `value` itself unless it acts on an original."""
        kind = type(value)
        if kind is BuiltinMethodType:
            return self._method(value)
        if kind is FunctionType and value not in self._open_functions:
            self._open_functions.add(value)  # it may be in its own closure
            function = self._function(value)
            self._open_functions.remove(value)
            return function
        if kind is partial and (inner := self._rebound(value.func)) is not value.func:
            return partial(inner, *value.args, **value.keywords)
        if kind is tuple and _differ(members := tuple(map(self._rebound, value)), value):
            return members
        return value

    def _captured(self, value: Any) -> Any:
        if id(value) in self._memo or is_policy(value):
            return copy.deepcopy(value, self._memo)
        return self._rebound(value)

    def _method(self, method: BuiltinMethodType) -> Any:
        owner = self._captured(method.__self__)
        if owner is not method.__self__:
            # Not getattr, which would turn a stored super().order into the subclass's own.
            for kind in type(owner).__mro__:
                if isinstance(found := vars(kind).get(method.__name__), MethodDescriptorType):
                    return found.__get__(owner)
        return method

    def _function(self, function: FunctionType) -> FunctionType:
        cells, defaults = function.__closure__ or (), function.__defaults__ or ()
        new_cells = tuple(map(self._cell, cells))
        new_defaults = tuple(map(self._captured, defaults))
        if not _differ(new_cells + new_defaults, cells + defaults):
            return function
        twin = FunctionType(function.__code__, function.__globals__, None, new_defaults, new_cells)
        twin.__kwdefaults__ = function.__kwdefaults__
        vars(twin).update(vars(function))
        return twin

    def _cell(self, cell: CellType) -> CellType:
        try:
            value = cell.cell_contents
        except ValueError:  # the variable is not set
            return cell
        if (captured := self._captured(value)) is value:
            return cell
        # Functions that shared a variable go on sharing it.
        shared: CellType = self._memo.setdefault(id(cell), CellType(captured))
        return shared


def _differ(first: tuple[object, ...], second: tuple[object, ...]) -> bool:
    return any(one is not other for one, other in zip(first, second, strict=True))
