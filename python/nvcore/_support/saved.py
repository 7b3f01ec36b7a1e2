"""Pickles and copies of the objects whose state the core holds, and of users' subclasses."""

import copyreg
from typing import Any, Self

from nvcore import _core
from nvcore._support.overrides import overridden


class CoreType(type(_core.Policy)):  # type: ignore[misc]
    """The metaclass of Python classes over compiled ones.

    pybind11's own cannot be imported. So when cloudpickle sends a class from a script or a
    notebook to a worker, it would make a second metaclass there, in conflict with the first.
    """


class SavedAsJson:
    """Pickles as its JSON text, and whatever a subclass has added to it."""

    __slots__ = ()

    def to_json(self) -> str:
        raise NotImplementedError

    def _adopt(self, core: Any) -> None:
        """Initialise a new object from one of the core."""
        raise NotImplementedError

    def _added_attributes(self) -> dict[str, Any]:
        return attributes_of(self)

    @classmethod
    def _over(cls, core: Any) -> Self:
        instance = cls.__new__(cls)
        instance._adopt(core)
        return instance

    # Pickles of subclasses with a __getstate__ name this method, so it must stay.
    @classmethod
    def _from_json(cls, text: str) -> Self:
        return cls._over(_core.read_saved(text)[1])

    def __getstate__(self) -> Any:
        return self._added_attributes()

    def __reduce__(self) -> tuple[Any, ...]:
        if overridden(self, "__getstate__"):
            # Its own state may take any form, so the core's travels apart from it.
            return self._from_json, (self.to_json(),), self.__getstate__()
        new = copyreg.__newobj__  # type: ignore[attr-defined]
        return new, (type(self),), (self.to_json(), self._added_attributes())

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, tuple) and isinstance(state[0], str):
            text, state = state
            self._adopt(_core.read_saved(text)[1])
        set_attributes(self, _flattened(state))


def attributes_of(instance: object) -> dict[str, Any]:
    """Return what has been stored on an object, in slots too."""
    return _flattened(object.__getstate__(instance))


def set_attributes(instance: object, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        object.__setattr__(instance, name, value)


def _flattened(state: Any) -> dict[str, Any]:
    in_dict, in_slots = state if isinstance(state, tuple) else (state, {})
    return {**(in_dict or {}), **(in_slots or {})}
