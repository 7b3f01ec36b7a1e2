import numpy as np
from numpy.typing import NDArray

from . import Policy

def quantiles(
    policy: Policy, probabilities: NDArray[np.float64], ahead: int, /
) -> NDArray[np.float64]: ...
def sell_out_probabilities(
    policy: Policy, stocks: NDArray[np.float64], ahead: int, /
) -> NDArray[np.float64]: ...
def expected_demand(policy: Policy, ahead: int, /) -> float: ...
def planned_level(policy: Policy, ahead: int, /) -> float: ...
def set_features(policy: Policy, rows: list[dict[str, bool | float | str]], /) -> None: ...
def fit_with_features(
    policy: Policy,
    sales: NDArray[np.float64],
    stock: NDArray[np.float64],
    sold_out: NDArray[np.bool_],
    gaps: NDArray[np.float64],
    rows: list[dict[str, bool | float | str]],
    /,
) -> None: ...
