"""One policy on one item."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from nvcore._exact.hindsight import best_fixed
from nvcore._model.costs import Costs
from nvcore._model.inventory import opening_inventory
from nvcore._planning.backtest.contenders import Contender
from nvcore._planning.backtest.stepping import fit_in_python, run_in_python
from nvcore._planning.calendar import Ints
from nvcore._planning.named_policies import NamedPolicy, Settings
from nvcore._policies.policy import is_compiled
from nvcore._simulation.jobs import reseed
from nvcore._support.arguments import MAX_WHOLE, Floats, Leftovers, are_whole

# The highest order, for policies that need one, as a multiple of the warm-up's peak.
_HEADROOM = 1.5
# Fractional demand is counted in steps so small that the warm-up's peak is at least this many.
_FEWEST_STEPS = 30
_NOTHING, _NO_FLAGS = np.empty(0), np.empty(0, bool)


@dataclass
class Trial:
    item: str
    demand: Floats  # the warm-up, then the periods that are scored
    gaps: Floats
    warmup: int
    season: int
    leftovers: Leftovers
    seed: int

    @property
    def known(self) -> Floats:
        return self.demand[: self.warmup]

    @cached_property
    def stream(self) -> int:
        """Keyed by the item's name, so that other items do not change its draws."""
        name = self.item.encode(errors="backslashreplace")
        return int.from_bytes(hashlib.blake2b(name, digest_size=8).digest())

    @cached_property
    def is_whole(self) -> bool:
        return are_whole(self.demand)


def replay(contender: Contender, trial: Trial, costs: Costs) -> Floats:
    """Return the stock of each scored period."""
    source = contender.source
    if isinstance(source, NamedPolicy):
        return _replay_named(contender, source, trial, costs)
    return _play(contender, contender.fresh(trial.known, costs), trial)


def best_by_weekday(demand: Floats, weekday: Ints, costs: Costs) -> Floats:
    """Return, for each period, the level that was best in hindsight for its weekday."""
    stock = np.empty(len(demand))
    for day in np.flatnonzero(np.bincount(weekday)):
        same = weekday == day
        stock[same] = best_fixed(demand[same], costs)[0]
    return stock


def _replay_named(contender: Contender, named: NamedPolicy, trial: Trial, costs: Costs) -> Floats:
    divisible = not are_whole(trial.known)
    # Only the warm-up may decide the settings, so later fractions are met by rounding.
    if trial.is_whole or named.kind == "Adaptive" or (divisible and named.takes_fractions):
        return _play(contender, named.build(costs, _settings(trial, costs, divisible)), trial)
    contender.saw_rounded_demand = True
    steps = _steps_per_unit(trial.known)
    # Rounding up commutes with censoring at a whole stock, so it shows nothing that is hidden.
    counted = replace(trial, demand=np.minimum(np.ceil((trial.demand * steps).round(9)), MAX_WHOLE))
    policy = named.build(costs, _settings(counted, costs, divisible=False))
    stock = _play(contender, policy, counted) / steps
    if trial.leftovers == "perish":
        return stock
    # A little more is left than the policy counted: stock[t] >= stock[t - 1] - demand[t - 1].
    sold_before = np.append(0, np.cumsum(trial.demand[trial.warmup : -1]))
    carried: Floats = np.maximum.accumulate(stock + sold_before) - sold_before
    return carried


def _settings(trial: Trial, costs: Costs, divisible: bool) -> Settings:
    top = min(_HEADROOM * float(trial.known.max()), MAX_WHOLE)
    return Settings(
        initial=min(best_fixed(trial.known, costs)[0], MAX_WHOLE),
        max_order=top if divisible else math.ceil(top),
        ceiling=MAX_WHOLE,
        divisible=divisible,
        season=trial.season if trial.season > 1 else None,
    )


def _steps_per_unit(known: Floats) -> float:
    """Return the least power of ten that counts the warm-up exactly, or finely enough."""
    most = min(math.ceil(math.log10(_FEWEST_STEPS) - math.log10(known.max())), 300)
    digits = 0
    while digits < most and not np.allclose(known, known.round(digits), rtol=1e-9, atol=0):
        digits += 1
    return 10.0**digits


def _play(contender: Contender, policy: Any, trial: Trial) -> Floats:
    contender.feedback = getattr(policy, "feedback", "sales")
    reseed(policy, trial.seed, trial.stream)
    early, later = slice(trial.warmup), slice(trial.warmup, None)
    demand, gaps = trial.demand, trial.gaps
    if is_compiled(policy):
        policy._fit(demand[early], _NOTHING, _NO_FLAGS, gaps[early])
        stock: Floats = policy._run(
            demand[later], opening_inventory(None, trial.leftovers), gaps[later]
        )
        return stock
    if trial.warmup and hasattr(policy, "fit"):
        fit_in_python(policy, demand[early], gaps[early])
    elif trial.warmup:
        contender.played_the_warmup = True
        run_in_python(policy, demand[early], gaps[early], trial.leftovers)
    return run_in_python(policy, demand[later], gaps[later], trial.leftovers)
