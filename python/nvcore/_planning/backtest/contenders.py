"""The many ways to name a backtest's policies, reduced to one."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory
from nvcore._planning.named_policies import NamedPolicy, default_names
from nvcore._policies.copies import independent_copy, is_policy
from nvcore._policies.policy import Policy
from nvcore._simulation.jobs import agreed_costs
from nvcore._support.arguments import Feedback, Floats
from nvcore._support.overrides import is_compiled


@dataclass
class Contender:
    label: str
    source: Any  # a NamedPolicy, a template or a factory
    costs: Costs | None  # what its policies must have been built with, if there is one answer

    # Found out as it is replayed.
    feedback: Feedback = "sales"
    saw_rounded_demand: bool = False
    played_the_warmup: bool = False
    last_made: object = None

    @property
    def is_thread_safe(self) -> bool:
        return isinstance(self.source, NamedPolicy) or is_compiled(
            self.source, "skip", "fit", "reseed"
        )

    def fresh(self, known: Floats) -> Any:
        """Return an item's own policy, from a template or a factory."""
        if is_policy(self.source):
            return independent_copy(self.source)
        policy = self.source(known.copy())
        if not is_policy(policy):
            raise TypeError(f"the function must return a policy, got {policy!r}")
        if policy is self.last_made:
            raise ValueError("the function must return a new policy for each item")
        agreed_costs(policy, self.costs)
        self.last_made = policy
        return policy


def contenders_for(
    policies: object, costs: Costs | None, inventories: list[Inventory], warmup: int
) -> list[Contender]:
    if policies is None:
        policies = default_names(inventories)
    if isinstance(policies, Mapping):
        contenders = [
            Contender(str(label), _source(each), costs) for label, each in policies.items()
        ]
    else:
        listed = policies if isinstance(policies, list | tuple) else [policies]
        contenders = [Contender(_label(source), source, costs) for source in map(_source, listed)]
    if not contenders:
        raise ValueError("policies must not be empty")
    labels = [contender.label for contender in contenders]
    for contender in contenders:
        label, source = contender.label, contender.source
        if labels.count(label) > 1:
            raise ValueError(f"two policies are called {label!r}; each needs a label of its own")
        if warmup == 0 and isinstance(source, NamedPolicy):
            raise ValueError(f"warmup must be at least 1 for {label!r} to take its settings from")
        agreed_costs(source, costs)
    return contenders


def _source(policy: object) -> object:
    if isinstance(policy, type) and issubclass(policy, Policy) and policy.__module__ == "nvcore":
        policy = policy.__name__
    if isinstance(policy, str):
        return NamedPolicy.parse(policy)
    if is_policy(policy) or _is_factory(policy):
        return policy
    raise TypeError(
        "each of policies must be a name, an object with order and observe methods, or a function "
        f"of one argument, the warm-up demand, that returns such an object; got {policy!r}"
    )


def _is_factory(candidate: object) -> bool:
    # A class would most likely take the warm-up demand for its costs.
    if isinstance(candidate, type) or not callable(candidate):
        return False
    try:
        inspect.signature(candidate).bind(None)
    except (TypeError, ValueError):
        return False
    return True


def _label(source: object) -> str:
    if isinstance(source, NamedPolicy):
        return str(source)
    return str(getattr(source, "__name__", type(source).__name__))
