"""Whether a call on a policy would run the user's own code. If so, C++ may not stand in for it."""

import inspect

from nvcore import _core


def overridden(policy: object, *methods: str) -> list[str]:
    """Return those of `methods` that the policy has, and that are not nvcore's own.

    A subclass, a mix-in, an attribute of the instance and a patched class all count.
    """
    return [name for name in methods if hasattr(policy, name) and not _is_ours(policy, name)]


def is_compiled(policy: object, *also: str) -> bool:
    """Whether C++ would run the same code as calls of `order`, `observe` and those in `also`."""
    return isinstance(policy, _core.Policy) and not overridden(policy, "order", "observe", *also)


def _is_ours(policy: object, name: str) -> bool:
    method = getattr(policy, name)
    if getattr(method, "__self__", None) is not policy or getattr(method, "__name__", "") != name:
        return False
    if inspect.isbuiltin(method):
        return True
    # A decorator copies a function's __module__, but not its globals.
    home: str = getattr(method, "__globals__", {}).get("__name__", "")
    return home.startswith("nvcore.")
