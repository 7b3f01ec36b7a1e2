"""A policy and a demand, made ready to run here or on a worker."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from nvcore import _core
from nvcore._model.costs import Costs, core_costs
from nvcore._model.demand import Builder, demand_source
from nvcore._model.inventory import Inventory
from nvcore._policies.copies import independent_copy, is_policy, reseed
from nvcore._policies.policy import Policy
from nvcore._policies.replay import python_calls
from nvcore._simulation.runs import Job, Watcher
from nvcore._support.arguments import Floats
from nvcore._support.overrides import is_compiled


@dataclass(frozen=True)
class Experiment:
    job: Job
    periods: int | None  # as in DemandSource
    rows: int | None
    has_lanes: bool = False


def experiment_for(
    policy: Any, demand: Any, costs: Costs | None, inventory: Inventory
) -> Experiment:
    if hasattr(policy, "_experiment"):  # a policy for several items
        several: Experiment = policy._experiment(demand)
        return several
    if not is_policy(policy):
        raise TypeError(f"policy must be an object with order and observe methods, got {policy!r}")
    costs = agreed_costs(policy, costs)
    if costs is None:
        raise TypeError("costs are needed: pass costs=, or give the policy a costs attribute")
    source = demand_source(demand)
    if is_compiled(policy, "reseed"):
        job = Job(partial(_run_compiled, policy, inventory), [source.build])
        return Experiment(job, source.periods, source.rows, policy._has_lanes())
    job = Job(partial(_run_python, policy, costs, inventory), [source.build])
    return Experiment(job, source.periods, source.rows)


def agreed_costs(policy: object, costs: Costs | None) -> Costs | None:
    """Return the policy's own costs, or else `costs`. If there are both, they must be equal."""
    own = getattr(policy, "costs", None)
    if not isinstance(own, Costs):
        return costs
    if costs is not None and costs != own:
        raise ValueError(f"costs ({costs!r}) differ from the policy's own ({own!r})")
    return own


def _run_compiled(
    policy: Policy,
    inventory: Inventory,
    demands: Sequence[Builder],
    settings: "_core.simulation.Settings",
    progress: Watcher,
) -> tuple[Floats, Floats, Floats]:
    demand = demands[0](_core.simulation.benchmark_costs(policy._costs(), inventory))
    return _core.simulation.simulate(policy, demand, settings, progress)


def _run_python(
    template: Any,
    costs: Costs,
    inventory: Inventory,
    demands: Sequence[Builder],
    settings: "_core.simulation.Settings",
    progress: Watcher,
) -> tuple[Floats, Floats, Floats]:
    def fresh(seed: int, replication: int) -> _core.PythonCalls:
        policy = independent_copy(template)
        reseed(policy, seed, replication)
        return python_calls(policy, inventory)

    rates = core_costs(costs)
    demand = demands[0](_core.simulation.benchmark_costs(rates, inventory))
    return _core.simulation.simulate_python(fresh, rates, demand, settings, progress)
