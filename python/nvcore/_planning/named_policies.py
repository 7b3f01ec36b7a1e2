"""Policies asked for by name, and the settings that they are then given."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import nvcore

if TYPE_CHECKING:
    from nvcore._model.costs import Costs
    from nvcore._policies.policy import Policy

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
KINDS = (*(name for name in DEFAULT_NAMES if ":" not in name), "BaseStock")

_DIVISIBLE_KINDS = ("Adaptive", "StochasticGradient", "BaseStock")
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


@dataclass(frozen=True)
class NamedPolicy:
    kind: str
    feedback: str | int | None = None  # None is the class's own default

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
        return cls(kind, feedback.lower() or None)

    def __str__(self) -> str:
        return self.kind if self.feedback is None else f"{self.kind}:{self.feedback}"

    @property
    def takes_fractions(self) -> bool:
        return self.kind in _DIVISIBLE_KINDS

    def build(self, costs: Costs, settings: Settings) -> Policy:
        options = self._options(costs, settings)
        if self.feedback is not None:
            options["feedback"] = self.feedback
        policy: Policy = getattr(nvcore, self.kind)(costs, **options)
        return policy

    def _options(self, costs: Costs, settings: Settings) -> dict[str, Any]:
        initial, top = settings.initial, settings.max_order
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
                    "step": top / max(costs.holding, costs.stockout),
                }
            case "UpAndDown":
                return {"initial": initial, "max_order": ceiling}
            case "ExpWeights" | "FixedShare":
                steps = _MOST_LEVELS - 1
                levels = sorted({int(top) * step // steps for step in range(_MOST_LEVELS)})
                return {"levels": levels, "horizon": settings.horizon}
            case "BaseStock":
                return {"level": initial}
        return {"initial": initial}
