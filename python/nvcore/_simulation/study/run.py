"""Many distributions in one simulation."""

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from nvcore._model.costs import Costs
from nvcore._model.demand import Builder, DemandSource, Panel, distribution_builder, from_table
from nvcore._model.inventory import Inventory, opening_inventory
from nvcore._model.probabilities import probability_rows
from nvcore._model.scipy_tables import Lattice
from nvcore._simulation.jobs import experiment_for
from nvcore._simulation.runs import (
    MAX_REPLICATIONS,
    Settings,
    checkpoint_periods,
    run_groups,
    thread_count,
)
from nvcore._simulation.study.result import Study, study_from
from nvcore._support.arguments import (
    Leftovers,
    seed_number,
    whole_number,
)
from nvcore._support.progress import Progress, progress_reporter

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_DISTRIBUTIONS = 10**6
MAX_RECORDS = 10**7


def simulate_many(
    policy: object,
    distributions: Iterable[object],
    horizon: int = 10_000,
    replications: int = 100,
    seed: int | None = 0,
    *,
    leftovers: Leftovers = "perish",
    inventory: Inventory | None = None,
    checkpoints: int | ArrayLike | None = None,
    threads: int | None = None,
    executor: "Executor | None" = None,
    progress: Progress = None,
    costs: Costs | None = None,
) -> Study:
    """Simulate a single-item policy against each of many distributions, in one call.

    The other arguments are as in `simulate`. Every distribution has demand paths of its own, and
    with one seed every policy meets the same paths.

    Parameters
    ----------
    distributions
        Each is a row of the probabilities of 0, 1, 2, ... (as from `random_pmfs`), a `Pmf`, a
        SciPy distribution or a prior. There may be a million, and distributions times
        checkpoints may be 1e7.
    replications
        Paths for each distribution, up to 1e8 in all.

    References
    ----------
    Katehakis, Yang and Zhou, "Inventory Control Involving Unknown Demand of Discrete
    Nonperishable Items", section 5. Regret here is the expectation that their (44) estimates.

    Examples
    --------
    >>> policy = nv.EmpiricalQuantile(nv.Costs(5, 5))
    >>> study = nv.simulate_many(policy, nv.random_pmfs(30), horizon=400, leftovers="carry")
    >>> study.regret.shape
    (30, 100)
    """
    if hasattr(policy, "_experiment"):
        raise TypeError(f"policy must be for a single item, got a {type(policy).__name__}")
    opening = opening_inventory(inventory, leftovers)
    periods = checkpoint_periods(checkpoints, whole_number("horizon", horizon, 1))
    paths = whole_number("replications", replications, 1, MAX_REPLICATIONS)
    members = _members(distributions)
    for name, each, limit in (
        ("replications", paths, MAX_REPLICATIONS),
        ("checkpoints", len(periods), MAX_RECORDS),
    ):
        if len(members) * each > limit:
            raise ValueError(
                f"distributions x {name} must be at most {limit:,}, got {len(members):,} x {each:,}"
            )
    builders = [_builder(member, f"distributions[{k}]") for k, member in enumerate(members)]
    panel = DemandSource(Panel(builders, paths))
    job = experiment_for(policy, panel, costs, opening).job
    total = len(members) * paths
    settings = Settings(periods, total, seed_number(seed), opening, paths, thread_count(threads))
    with progress_reporter(progress, "Simulating") as report:
        return study_from(run_groups(job, settings, executor, report), settings)


def _members(distributions: Any) -> list[Any]:
    if hasattr(distributions, "columns") and np.asarray(distributions).dtype != object:
        distributions = probability_rows("distributions", distributions, (2,))
    elif hasattr(distributions, "__array__"):
        distributions = np.atleast_1d(distributions)
    if not isinstance(distributions, Iterable) or isinstance(distributions, str | bytes | Mapping):
        raise TypeError(
            f"distributions must be a list of them, or rows of probabilities, got {distributions!r}"
        )
    members = list(islice(distributions, MAX_DISTRIBUTIONS + 1))
    if not members:
        raise ValueError("distributions must not be empty")
    if len(members) > MAX_DISTRIBUTIONS:
        raise ValueError(f"distributions must number at most {MAX_DISTRIBUTIONS:,}")
    return members


def _builder(member: Any, name: str) -> Builder:
    if isinstance(member, list | tuple | Mapping) or np.ndim(member) > 0:
        return partial(from_table, Lattice(probability_rows(name, member, (1,)), 0))
    return distribution_builder(member, name)
