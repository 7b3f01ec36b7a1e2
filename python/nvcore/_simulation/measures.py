"""The figures that a simulation records, for one distribution or for a row of them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nvcore._model.inventory import leftovers_of
from nvcore._simulation.runs import Settings
from nvcore._support.arguments import Floats


@dataclass(frozen=True, eq=False, repr=False)
class Measures:
    periods: NDArray[np.int64]
    regret: Floats
    regret_se: Floats
    cost: Floats
    cost_se: Floats
    learning_regret: Floats
    lost_sales: Floats
    backorders: Floats
    ordered: Floats
    final_regret: Floats
    leftovers: str
    # The first release had neither of these, in its constructors or its pickles.
    expired: Floats = None  # type: ignore[assignment]
    shelf_life: int | None = None

    def __post_init__(self) -> None:
        if self.expired is None:
            perishes = self.leftovers == "perish"
            unknown = np.full(np.shape(self.ordered), np.nan if perishes else 0.0)
            vars(self).update(expired=unknown, shelf_life=1 if perishes else None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def carryover_regret(self) -> Floats:
        """The regret of holding more than the policy's level: `regret` less `learning_regret`."""
        return self.regret - self.learning_regret


def named_measures(mean: Floats, error: Floats, settings: Settings) -> dict[str, Any]:
    """Return all fields but `final_regret`. The arrays' last axis is `Measure` of summary.hpp."""
    regret, cost, learning, shortage, ordered, expired = np.moveaxis(mean, -1, 0).copy()
    backlog, nothing = settings.inventory.backlog, np.zeros(shortage.shape)
    return {
        "periods": settings.checkpoints.copy(),
        "regret": regret,
        "regret_se": error[..., 0].copy(),
        "cost": cost,
        "cost_se": error[..., 1].copy(),
        "learning_regret": learning,
        "lost_sales": nothing if backlog else shortage,
        "backorders": shortage if backlog else nothing,
        "ordered": ordered,
        "leftovers": leftovers_of(settings.inventory),
        "expired": expired,
        "shelf_life": settings.inventory.shelf_life,
    }
