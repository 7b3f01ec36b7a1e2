"""One policy on one item."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from nvcore import _core
from nvcore._exact.hindsight import best_fixed
from nvcore._model.costs import Costs
from nvcore._model.inventory import Inventory
from nvcore._planning.backtest.contenders import Contender
from nvcore._planning.base_stock import BaseStockSearch
from nvcore._planning.calendar import WEEK, Ints
from nvcore._planning.named_policies import NamedPolicy, Settings
from nvcore._policies.copies import reseed
from nvcore._policies.replay import Trajectory, replay
from nvcore._support.arguments import MAX_WHOLE, Floats, are_whole, whole_if_possible
from nvcore._support.overrides import is_compiled

# The highest order, for policies that need one, as a multiple of the warm-up's peak.
_HEADROOM = 1.5
# Fractional demand is counted in steps so small that the warm-up's peak is at least this many.
_FEWEST_STEPS = 30
# A base stock is chosen on the warm-up repeated to this length, so that the empty start fades.
_SEARCH_PERIODS = 20 * WEEK
_NOTHING, _NO_FLAGS = np.empty(0), np.empty(0, bool)


@dataclass(frozen=True)
class Trial:
    """An item as every policy meets it."""

    item: str
    demand: Floats  # the warm-up, then the periods that are scored
    period: Ints
    warmup: int
    season: int
    costs: Costs
    rates: Costs  # what the costs come to in this inventory
    inventory: Inventory  # as it stands after the warm-up
    seed: int

    @property
    def known(self) -> Floats:
        return self.demand[: self.warmup]

    @property
    def gaps(self) -> Floats:
        """How many periods are missing just before each demand."""
        gaps = np.zeros(len(self.period))
        gaps[1:] = self.period[1:] - self.period[:-1] - 1
        return gaps

    @property
    def scored(self) -> tuple[Floats, Floats]:
        """The demand and the gaps."""
        return self.demand[self.warmup :], self.gaps[self.warmup :]

    @cached_property
    def stream(self) -> int:
        """Keyed by the item's name, so that other items do not change its draws."""
        name = self.item.encode(errors="backslashreplace")
        return int.from_bytes(hashlib.blake2b(name, digest_size=8).digest())

    @cached_property
    def is_whole(self) -> bool:
        return are_whole(self.demand) and self.inventory._is_whole()

    @cached_property
    def settings(self) -> Settings:
        """What named policies are given. Only the warm-up may decide it."""
        divisible, top = not are_whole(self.known), min(_HEADROOM * self.known.max(), MAX_WHOLE)
        return Settings(
            initial=min(best_fixed(self.known, self.costs)[0], MAX_WHOLE),
            max_order=float(top) if divisible else math.ceil(top),
            ceiling=MAX_WHOLE,
            divisible=divisible,
            season=self.season if self.season > 1 else None,
            search=None if self.inventory._is_instant() else self._search_of_warmup(),
        )

    @cached_property
    def steps_per_unit(self) -> float:
        """The least power of ten that counts the warm-up exactly, or finely enough."""
        known = self.known
        most = min(math.ceil(math.log10(_FEWEST_STEPS) - math.log10(known.max())), 300)
        digits = 0
        while digits < most and not np.allclose(known, known.round(digits), rtol=1e-9, atol=0):
            digits += 1
        return 10.0**digits

    @cached_property
    def in_steps(self) -> "Trial":
        """The trial with every quantity counted in whole steps."""

        # Rounding up commutes with censoring at a whole stock, so it shows nothing that is hidden.
        def count(units: Any) -> Any:
            steps = np.ceil((np.asarray(units) * self.steps_per_unit).round(9))
            return np.minimum(steps, MAX_WHOLE)

        given = self.inventory._arguments()
        stock = {name: count(given[name]).tolist() for name in ("on_hand", "on_order", "min_order")}
        return replace(self, demand=count(self.demand), inventory=self.inventory.replace(**stock))

    def _search_of_warmup(self) -> BaseStockSearch:
        gaps = self.gaps[: self.warmup]
        # The inventory opens on the weekday after the warm-up, and each repeat keeps its weekdays.
        gaps[0] = -(self.warmup + gaps.sum()) % self.season
        repeats = math.ceil(_SEARCH_PERIODS / self.warmup)
        demand = np.tile(self.known, repeats)
        return BaseStockSearch(demand, np.tile(gaps, repeats), self.inventory, self.costs)


def play(contender: Contender, trial: Trial) -> Trajectory:
    """Return what happens in the scored periods."""
    named = contender.source
    if not isinstance(named, NamedPolicy):
        return _play(contender, contender.fresh(trial.known), trial)
    # Fractions that first come after the warm-up are met by rounding.
    if trial.is_whole or (trial.settings.divisible and named.takes_fractions) or named.is_fixed:
        return _play(contender, named.build(trial.costs, trial.settings), trial)
    contender.saw_rounded_demand = True
    counted = trial.in_steps
    stock = _play(contender, named.build(trial.costs, counted.settings), counted).stock
    # A little more is left than the policy counted, so its stock is played on the exact demand.
    levels = stock / trial.steps_per_unit
    return Trajectory(*_core.replay_levels(levels, trial.inventory, *trial.scored))


def _play(contender: Contender, policy: Any, trial: Trial) -> Trajectory:
    contender.feedback = getattr(policy, "feedback", "sales")
    reseed(policy, trial.seed, trial.stream)
    gaps = trial.gaps[: trial.warmup]
    if is_compiled(policy, "skip", "fit"):
        policy._fit(trial.known, _NOTHING, _NO_FLAGS, gaps)
    elif trial.warmup and hasattr(policy, "fit"):
        _fit_between_gaps(policy, trial.known, gaps)
    elif trial.warmup:
        contender.played_the_warmup = True
        replay(policy, trial.inventory, trial.known, gaps)
    return replay(policy, trial.inventory, *trial.scored)


def _fit_between_gaps(policy: Any, demand: Floats, gaps: Floats) -> None:
    """Give it each unbroken run of periods, or all at once if it cannot skip."""
    breaks = np.flatnonzero(gaps).tolist() if hasattr(policy, "skip") else []
    for start, stop in zip([0, *breaks], [*breaks, len(demand)], strict=True):
        for _ in range(int(gaps[start])):
            policy.skip()
        policy.fit(whole_if_possible(demand[start:stop].copy()))
