"""Many replications of policies against a demand."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from nvcore._model.costs import Costs
from nvcore._model.demand import demand_source
from nvcore._model.inventory import Inventory, opening_inventory
from nvcore._policies.dated import periods_of
from nvcore._simulation.jobs import Experiment, experiment_for
from nvcore._simulation.results import Comparison, Result, summarise
from nvcore._simulation.runs import (
    MAX_REPLICATIONS,
    Settings,
    checkpoint_periods,
    group_size,
    run_groups,
    thread_count,
)
from nvcore._support.arguments import Leftovers, seed_number, whole_number
from nvcore._support.progress import Progress, part_of, progress_reporter
from nvcore._support.warn import warn_user

if TYPE_CHECKING:
    from concurrent.futures import Executor


def simulate(
    policy: object,
    demand: object,
    horizon: int | None = None,
    replications: int | None = None,
    seed: int | None = 0,
    *,
    leftovers: Leftovers = "perish",
    inventory: Inventory | None = None,
    checkpoints: int | ArrayLike | None = None,
    threads: int | None = None,
    executor: "Executor | None" = None,
    progress: Progress = None,
    costs: Costs | None = None,
) -> Result:
    """Run copies of a policy against a demand, and measure their regret and cost.

    Parameters
    ----------
    policy
        A template, which is not changed: each replication starts from a copy of it, with a
        generator keyed by `seed`. Any object with `order` and `observe` will do.
    demand
        A SciPy distribution, `Pmf`, `Piecewise` or prior, with which regret is expected cost less
        the optimal expected cost. Or an array (1-D is replayed, 2-D has a row per replication),
        with which it is the cost incurred less that of the best fixed level up to then.
    horizon
        Periods per replication. The default is the demand's length, or 10,000 if it has none.
    replications
        The default is the rows of a 2-D demand, or else 1,000.
    seed
        The same seed gives the same result, whatever the threads or executor.
    leftovers
        "perish", "carry" (unmet demand is lost) or "backlog".
    inventory
        Instead of `leftovers`, any `Inventory`; each replication starts from a copy. Regret keeps
        its benchmark, which can start each period with any stock and never pays for old stock.
        With a lead time, order days or a longer shelf life no policy can match that, so compare
        costs with those of `solve`, or of other policies.
    checkpoints
        The periods at which to record, or how many to space evenly (100 by default). The horizon
        is always the last.
    threads
        The default is all cores, or one per task with an executor.
    executor
        A `concurrent.futures.Executor` or a Dask `Client`, over which to spread the replications.
    progress
        True or False for a bar, or a function to call with the share done. By default long runs
        show a bar in a terminal or a notebook.
    costs
        For a policy of your own that has no `costs` attribute.

    Examples
    --------
    >>> policy = nv.BaseStock(nv.Costs(1, 2), level=0)
    >>> result = nv.simulate(policy, nv.Pmf([0, 1]), horizon=50, replications=4)
    >>> float(result.regret[-1])
    100.0
    """
    return compare(
        {"": policy},
        demand,
        horizon,
        replications,
        seed,
        leftovers=leftovers,
        inventory=inventory,
        checkpoints=checkpoints,
        threads=threads,
        executor=executor,
        progress=progress,
        costs=costs,
    )[""]


def compare(
    policies: Mapping[str, object],
    demand: object,
    horizon: int | None = None,
    replications: int | None = None,
    seed: int | None = 0,
    *,
    leftovers: Leftovers = "perish",
    inventory: Inventory | None = None,
    checkpoints: int | ArrayLike | None = None,
    threads: int | None = None,
    executor: "Executor | None" = None,
    progress: Progress = None,
    costs: Costs | None = None,
) -> Comparison:
    """Simulate each named policy on the same demand paths. The arguments are as in `simulate`.

    Examples
    --------
    >>> costs = nv.Costs(1, 2)
    >>> policies = {f"level {y}": nv.BaseStock(costs, level=y) for y in (1, 3)}
    >>> results = nv.compare(policies, nv.Pmf([0, 1]), horizon=50, replications=4)
    >>> float(results["level 3"].regret[-1])
    100.0
    """
    opening = opening_inventory(inventory, leftovers)
    experiments = _experiments(policies, demand, costs, opening)
    for policy in policies.values():
        _check_dates(demand, policy)
    first = next(iter(experiments.values()))
    horizon = _within("horizon", horizon, first.periods, "periods", 10_000, 10**15)
    replications = _within("replications", replications, first.rows, "rows", 1000, MAX_REPLICATIONS)
    periods = checkpoint_periods(checkpoints, horizon)
    seed, threads = seed_number(seed), thread_count(threads)

    results = Comparison()
    with progress_reporter(progress, "Simulating") as report:
        for index, (name, experiment) in enumerate(experiments.items()):
            size = group_size(replications, len(periods), experiment.has_lanes)
            settings = Settings(periods, replications, seed, opening, size, threads)
            share = part_of(report, index, len(experiments))
            results[name] = summarise(
                run_groups(experiment.job, settings, executor, share), settings
            )
    return results


def _experiments(
    policies: Mapping[str, Any], demand: object, costs: Costs | None, inventory: Inventory
) -> dict[str, Experiment]:
    if not isinstance(policies, Mapping):
        raise TypeError(f"policies must be a dict from name to policy, got {policies!r}")
    if not policies:
        raise ValueError("policies must not be empty")
    if not any(hasattr(policy, "_experiment") for policy in policies.values()):
        demand = demand_source(demand)  # tabulated once for them all
    stated = [getattr(policy, "costs", None) for policy in policies.values()]
    distinct = {each for each in stated if isinstance(each, Costs)}
    if costs is None and len(distinct) == 1:
        costs = distinct.pop()
    return {
        name: experiment_for(policy, demand, costs, inventory) for name, policy in policies.items()
    }


def _check_dates(demand: object, policy: object) -> None:
    if not periods_of("demand", demand, policy).is_plain():
        warn_user(
            "demand has dates that are missing or out of order, but a simulation takes each row "
            "for the next period: use backtest, or the policy's run, which follow the dates"
        )


def _within(
    name: str, value: int | None, available: int | None, unit: str, default: int, limit: int
) -> int:
    if value is None:
        return available or default
    value = whole_number(name, value, 1, limit)
    if available is not None and value > available:
        raise ValueError(f"{name} must be at most the {available} {unit} of demand, got {value}")
    return value
