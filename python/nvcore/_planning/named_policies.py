"""Policies asked for by name, and the settings that they are then given."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, cast

import nvcore

if TYPE_CHECKING:
    from nvcore._model.costs import Costs
    from nvcore._model.inventory import Inventory
    from nvcore._planning.base_stock import BaseStockSearch
    from nvcore._policies.policy import Policy
    from nvcore._support.arguments import Feedback

DEFAULT_NAMES = (
    "Adaptive",
    "KaplanMeier",
    "ExploreExploit",
    "StochasticGradient",
    "ExpWeights",
    "FixedShare",
    "EmpiricalQuantile:sales",
    "UpAndDown",
    "EmpiricalQuantile",
)
_FIXED_KINDS = ("BaseStock", "CappedBaseStock")
KINDS = (*(name for name in DEFAULT_NAMES if ":" not in name), *_FIXED_KINDS)

_DIVISIBLE_KINDS = ("Adaptive", "StochasticGradient", *_FIXED_KINDS)
_FEEDBACKS = ("sales", "stockout", "demand")
# The papers' number. Exponential weights slow down in proportion to it, in time and in learning.
_MOST_LEVELS = 31


@dataclass(frozen=True)
class Settings:
    initial: float
    max_order: float
    divisible: bool = False
    season: int | None = None
    horizon: int | None = None
    # If `max_order` is only a guess, this higher bound frees the policies that walk to outgrow it.
    ceiling: float | None = None
    # Chooses the base stock where one period's quantile, `initial`, will not do.
    search: BaseStockSearch | None = None


def default_names(inventories: Iterable[Inventory]) -> tuple[str, ...]:
    """The papers' policies stock for the coming period, and so cannot look past a delivery."""
    distinct = {id(each): each for each in inventories}.values()
    if any(each.lead_time or each.order_days for each in distinct):
        return ("Adaptive", *_FIXED_KINDS)
    return DEFAULT_NAMES


@dataclass(frozen=True)
class NamedPolicy:
    kind: str
    feedback: Feedback | None = None  # None is the class's own default

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read "ExpWeights" or "exp-weights", with an optional feedback: "ExpWeights:demand"."""
        name, colon, feedback = (part.strip() for part in text.partition(":"))
        kind = {kind.lower(): kind for kind in KINDS}.get(re.sub("[-_ ]", "", name).lower())
        if kind is None:
            raise ValueError(f"no policy is called {name!r}; choose from {', '.join(KINDS)}")
        if feedback.isdecimal():
            return cls(kind, int(feedback))
        if colon and feedback.lower() not in _FEEDBACKS:
            raise ValueError(
                f"the feedback in {text!r} must be sales, stockout, demand or a whole number"
            )
        return cls(kind, cast("Feedback | None", feedback.lower() or None))

    def __str__(self) -> str:
        return self.kind if self.feedback is None else f"{self.kind}:{self.feedback}"

    @property
    def takes_fractions(self) -> bool:
        return self.kind in _DIVISIBLE_KINDS

    @property
    def is_fixed(self) -> bool:
        """Whether it learns nothing."""
        return self.kind in _FIXED_KINDS

    def build(self, costs: Costs, settings: Settings) -> Policy:
        options = self._options(costs, settings)
        if self.feedback is not None:
            options["feedback"] = self.feedback
        policy: Policy = getattr(nvcore, self.kind)(costs, **options)
        return policy

    def _options(self, costs: Costs, settings: Settings) -> dict[str, Any]:
        initial, top, search = settings.initial, settings.max_order, settings.search
        ceiling = settings.ceiling or top
        match self.kind:
            case "Adaptive":
                lot = None if settings.divisible else 1
                return {"season": settings.season, "initial": initial, "lot": lot}
            case "StochasticGradient":
                return {
                    "initial": initial,
                    "max_order": ceiling,
                    "integer": not settings.divisible,
                    "step": top / max(costs.overage, costs.stockout),
                }
            case "UpAndDown":
                return {"initial": initial, "max_order": ceiling}
            case "ExpWeights" | "FixedShare":
                steps = _MOST_LEVELS - 1
                levels = sorted({int(top) * step // steps for step in range(_MOST_LEVELS)})
                return {"levels": levels, "horizon": settings.horizon}
            case "BaseStock":
                return {"level": search.best_level() if search else initial}
            case "CappedBaseStock":
                level, cap = search.best_level_and_cap() if search else (initial, initial or 1)
                return {"level": level, "cap": cap}
        return {"initial": initial}
