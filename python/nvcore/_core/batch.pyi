from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import Policy

# float64, int64 or bool.
_Array: TypeAlias = NDArray[Any] | None

class Batch:
    def __init__(self, policies: tuple[Policy, ...], /) -> None: ...
    def order(
        self, on_hand: _Array, mask: _Array, /
    ) -> NDArray[np.int64] | NDArray[np.float64]: ...
    def observe(self, sales: _Array, lost: _Array, stock: _Array, mask: _Array, /) -> None: ...
    def skip(self, mask: _Array, /) -> None: ...
    def copies(self, indices: Sequence[int], /) -> list[Policy]: ...
