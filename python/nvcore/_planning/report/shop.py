"""The stock that the shop really held, scored like a policy's."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nvcore import _core
from nvcore._planning.backtest.outcome import Outcome
from nvcore._planning.backtest.result import Backtest
from nvcore._planning.histories import Mask
from nvcore._support.arguments import Floats


@dataclass(frozen=True)
class Shop:
    known: Mask  # the scored rows whose stock is on record; only they are compared
    measures: dict[str, Floats]  # as a policy's, and 0 on the other rows
    unseen: list[str]  # the costs of the shop's that the records cannot show

    @classmethod
    def of(cls, result: Backtest) -> Self | None:
        """Return None if the table has no stock, or one that means nothing, as with a backlog."""
        scored = result._scored
        if scored.stock is None or result.leftovers == "backlog" or np.isnan(scored.stock).all():
            return None
        known = ~np.isnan(scored.stock)
        stock = np.where(known, scored.stock, 0)
        # Where stock keeps, the records do not say how much of it expired.
        benchmark = result._measures(result._hindsight)
        keeps = scored.count(benchmark["expired"] < benchmark["leftover"]) > 0
        left, _ = _core.left_and_lost(stock, scored.amount)
        measures = result._measures(Outcome(stock, expired=left * ~keeps.repeat(scored.lengths)))
        hidden = {
            "shortages": (scored.censored & known).any(),
            "expired stock": (keeps & (result._rates[:, 2] > 0)).any(),
        }
        unseen = [name for name, is_hidden in hidden.items() if is_hidden]
        return cls(known, {name: x * known for name, x in measures.items()}, unseen)

    def saving(self, cost: Floats) -> Floats:
        """Return what a policy with this cost saved on each row."""
        return self.measures["cost"] - cost * self.known
