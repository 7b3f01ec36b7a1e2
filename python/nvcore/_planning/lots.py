"""Each item's pack size."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from nvcore._planning.catalogue import Catalogue
from nvcore._planning.histories import Histories
from nvcore._reading.notes import quoted
from nvcore._support.arguments import MAX_WHOLE, Floats, real_number

Lot = float | Literal["auto"] | None
Lots = Lot | Mapping[str, Lot]

# How far above a stock the next order of divisible goods lies.
_STEP_UP = 1.05
# Half a loaf now and then does not make loaves divisible.
_STRAY_FRACTIONS = 0.1


def stated_lots(lot: Lots, catalogue: Catalogue) -> Floats:
    """Return each item's pack size: 0 for divisible goods, and NaN where none is stated."""
    common = np.nan if isinstance(lot, Mapping) else _size("lot", lot)
    sizes = catalogue.apply(["lot"], lambda own: _size("lot", own["lot"]) if own else common)
    lots = sizes.astype(np.float64)
    if isinstance(lot, Mapping):
        position = {item: index for index, item in enumerate(catalogue.items)}
        for item, size in lot.items():
            if (index := position.get(str(item))) is None:
                raise ValueError(
                    f"lot names the item {quoted(item)}, which the table does not have"
                )
            if np.isnan(lots[index]):
                lots[index] = _size(f"lot[{quoted(item)}]", size)
    return lots


def usual_lots(histories: Histories) -> Floats:
    """Return 0 for each item whose sales show it to be divisible, and 1 for the others."""
    fractions = histories.fractions
    if not fractions.any():
        return np.ones(len(fractions))
    return np.where(fractions > _STRAY_FRACTIONS * histories.count(histories.amount > 0), 0.0, 1.0)


def next_above(stock: Floats, lot: Floats) -> Floats:
    """Return the first order that is above `stock`."""
    packs = np.floor((stock / np.where(lot > 0, lot, 1)).round(9)) + 1
    return np.where(lot > 0, packs * lot, stock * _STEP_UP)


def _size(name: str, lot: object) -> float:
    if lot is None:
        return 0
    if isinstance(lot, str) and lot == "auto":
        return np.nan
    if not 1e-9 <= (size := real_number(name, lot)) <= MAX_WHOLE:
        raise ValueError(f"{name} must be a pack size from 1e-9 to 1e15, got {lot!r}")
    return size
