"""Each item's pack size."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from nvcore._planning.histories import Histories
from nvcore._reading.notes import quoted
from nvcore._support.arguments import MAX_WHOLE, Floats, real_number

Lot = float | Literal["auto"] | None
Lots = Lot | Mapping[str, Lot]

# How far above a stock the next order of divisible goods lies.
_STEP_UP = 1.05
# Half a loaf now and then does not make loaves divisible.
_STRAY_FRACTIONS = 0.1


def lots_for(lot: Lots, histories: Histories) -> Floats:
    """Return a pack size for each item, with 0 for divisible goods."""
    lots = np.where(
        histories.fractions > _STRAY_FRACTIONS * histories.count(histories.amount > 0), 0.0, 1.0
    )
    if not isinstance(lot, Mapping):
        return lots if _is_auto(lot) else np.full(len(lots), _size("lot", lot))
    position = {item: index for index, item in enumerate(histories.items)}
    for item, size in lot.items():
        if str(item) not in position:
            raise ValueError(f"lot names the item {quoted(item)}, which the table does not have")
        if not _is_auto(size):
            lots[position[str(item)]] = _size(f"lot[{quoted(item)}]", size)
    return lots


def next_above(stock: Floats, lot: Floats) -> Floats:
    """Return the first order that is above `stock`."""
    packs = np.floor((stock / np.where(lot > 0, lot, 1)).round(9)) + 1
    return np.where(lot > 0, packs * lot, stock * _STEP_UP)


def _is_auto(lot: object) -> bool:
    return isinstance(lot, str) and lot == "auto"


def _size(name: str, lot: object) -> float:
    if lot is None:
        return 0
    if not 1e-9 <= (size := real_number(name, lot)) <= MAX_WHOLE:
        raise ValueError(f"{name} must be a pack size from 1e-9 to 1e15, got {lot!r}")
    return size
