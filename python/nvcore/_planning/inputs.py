"""From a sales table and a request to all that is known of each item."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nvcore._planning.catalogue import read_catalogue
from nvcore._planning.features import Features, read_features
from nvcore._planning.histories import Histories, Mask, note_spacing
from nvcore._planning.lost_demand.restore import with_sell_outs
from nvcore._planning.request import Request
from nvcore._planning.sample import sampled_items
from nvcore._planning.terms import Terms, terms_for
from nvcore._reading.notes import Notes
from nvcore._reading.sales import Sales


@dataclass(frozen=True)
class Inputs:
    """What forecasts are learned from. Every part lists the same items in the same order."""

    histories: Histories
    terms: Terms
    discontinued: Mask
    features: Features
    is_sampled: Mask  # the items that shared effects are learned from

    def wanted(self, request: Request) -> Mask:
        """Mark the items to report on. Those only in the catalogue belong to no one part."""
        wanted = self.histories.named(request.only)
        return wanted | (self.histories.lengths == 0) if request.elsewhere else wanted

    def with_rows(self, keep: Mask) -> Self:
        return replace(self, histories=self.histories.with_rows(keep))

    def with_items(self, keep: Mask) -> Self:
        if keep.all():
            return self
        return replace(
            self,
            histories=self.histories.with_items(keep),
            terms=self.terms.with_items(keep),
            discontinued=self.discontinued[keep],
            features=self.features.with_items(keep),
            is_sampled=self.is_sampled[keep],
        )

    def without_empty_shelves(self, notes: Notes) -> Self:
        return self.with_rows(self.histories.stocked(notes))


def prepare(sales: Sales, request: Request, notes: Notes) -> Inputs:
    histories = Histories.of(sales)
    note_spacing(histories.calendar, notes)
    histories = with_sell_outs(histories, sales, request.sell_outs, request.opening_hours, notes)
    catalogue = read_catalogue(
        request.catalogue, histories, sales.name_parts, notes, request.elsewhere
    )
    histories = histories.with_new_items(catalogue.items)
    discontinued = np.pad(sales.discontinued, (0, len(catalogue.items) - len(sales.discontinued)))
    is_sampled = sampled_items(histories.items)
    features = read_features(
        sales, histories, is_sampled, request.future, request.holidays, request.elsewhere, notes
    )
    return Inputs(
        histories,
        terms_for(histories, catalogue, request, notes),
        discontinued,
        features,
        is_sampled,
    )
