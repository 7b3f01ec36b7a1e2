"""The cost of a unit left over and of a unit short."""

import math
from dataclasses import dataclass
from typing import Self

from nvcore import _core
from nvcore._support.arguments import real_number


@dataclass(frozen=True)
class Costs:
    """What a mistake costs, per unit and period.

    Parameters
    ----------
    holding
        The cost of a unit left over.
    stockout
        The cost of a unit of demand that goes unmet.

    Examples
    --------
    >>> nv.Costs(holding=1, stockout=3).critical_ratio
    0.75
    """

    __module__ = "nvcore"

    holding: float
    stockout: float

    def __post_init__(self) -> None:
        for name in ("holding", "stockout"):
            object.__setattr__(self, name, real_number(name, getattr(self, name)))
        _core.Costs(self.holding, self.stockout)

    @property
    def critical_ratio(self) -> float:
        """The quantile of demand that is best to stock."""
        return self.stockout / (self.holding + self.stockout)

    @classmethod
    def from_service_level(cls, service_level: float) -> Self:
        """Return costs, with holding 1, that aim to meet all demand this share of periods."""
        level = real_number("service_level", service_level)
        if not 0 < level < 1:
            raise ValueError(f"service_level must be above 0 and below 1, got {service_level!r}")
        return cls(1, level / (1 - level))

    @classmethod
    def from_prices(cls, price: float, cost: float, salvage: float = 0) -> Self:
        """Return the costs of buying at `cost`, selling at `price` and clearing at `salvage`.

        A negative `salvage` is a charge for disposal.
        """
        given = {"price": price, "cost": cost, "salvage": salvage}
        for name, value in given.items():
            if not math.isfinite(real_number(name, value)):
                raise ValueError(f"{name} must be finite, got {value!r}")
        if cost < 0:
            raise ValueError(f"cost must not be negative, got {cost!r}")
        if price <= cost:
            raise ValueError(f"price must be above cost ({cost!r}), got {price!r}")
        if salvage >= cost:
            raise ValueError(f"salvage must be below cost ({cost!r}), got {salvage!r}")
        return cls(float(cost) - float(salvage), float(price) - float(cost))


def core_costs(costs: object) -> _core.Costs:
    if not isinstance(costs, Costs):
        raise TypeError(f"costs must be an nvcore.Costs, got {costs!r}")
    return _core.Costs(costs.holding, costs.stockout)
