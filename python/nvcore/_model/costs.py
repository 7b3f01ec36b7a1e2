"""The cost of a unit left over, of a unit short and of a unit that expires."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, TypeVar

from nvcore import _core
from nvcore._support.arguments import real_number

C = TypeVar("C", bound="Costs")


@dataclass(frozen=True, repr=False)
class Costs:
    """What a mistake costs, per unit and period.

    Parameters
    ----------
    holding
        The cost of a unit left over, paid every period. It may be 0 if `waste` is not.
    stockout
        The cost of a unit of demand that goes unmet. With a backlog it is paid every period.
    waste
        What a unit costs on top when it expires. A policy that stocks for one period at a time
        takes every unit left over to expire.

    Examples
    --------
    >>> nv.Costs(holding=1, stockout=3).critical_ratio
    0.75
    """

    __module__ = "nvcore"

    holding: float
    stockout: float
    # A pickle of the first release has neither of these, and so gets the class's values.
    waste: float = 0.0
    # Set by the two other constructors. It matters once stock lasts for more than a period.
    _basis: ClassVar[Literal["stated", "prices", "service_level"]] = "stated"
    _prices: ClassVar[tuple[float, float, float] | None] = None  # price, cost and salvage

    def __post_init__(self) -> None:
        for name in ("holding", "stockout", "waste"):
            object.__setattr__(self, name, real_number(name, getattr(self, name)))
        core_costs(self)

    def __repr__(self) -> str:
        waste = f", waste={self.waste!r}" if self.waste else ""
        return f"{type(self).__name__}(holding={self.holding!r}, stockout={self.stockout!r}{waste})"

    @property
    def overage(self) -> float:
        """The cost of a unit that is left over and expires at once: `holding` plus `waste`."""
        return self.holding + self.waste

    @property
    def critical_ratio(self) -> float:
        """The quantile of demand that is best to stock for one period."""
        return self.stockout / (self.overage + self.stockout)

    @classmethod
    def from_service_level(cls, service_level: float) -> Self:
        """Return costs, with holding 1, that aim to meet all demand this share of periods."""
        level = real_number("service_level", service_level)
        if not 0 < level < 1:
            raise ValueError(f"service_level must be above 0 and below 1, got {service_level!r}")
        return _based_on("service_level", cls(1, level / (1 - level)))

    @classmethod
    def from_prices(cls, price: float, cost: float, salvage: float = 0) -> Self:
        """Return the costs of buying at `cost`, selling at `price` and clearing at `salvage`.

        A negative `salvage` is a charge for disposal. `holding` is ``cost - salvage``; under a
        longer shelf life that is paid once, when a unit expires, and not every period.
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
        costs = cls(float(cost) - float(salvage), float(price) - float(cost))
        object.__setattr__(costs, "_prices", (float(price), float(cost), float(salvage)))
        return _based_on("prices", costs)


def core_costs(costs: object) -> _core.Costs:
    if not isinstance(costs, Costs):
        raise TypeError(f"costs must be an nvcore.Costs, got {costs!r}")
    return _core.Costs(costs.holding, costs.stockout, costs.waste, costs._basis)


def described_costs(description: dict[str, Any]) -> Costs:
    """Return the costs that the core describes."""
    rates = (description[name] for name in ("holding", "stockout", "waste"))
    return _based_on(description["basis"], Costs(*rates))


def _based_on(basis: str, costs: C) -> C:
    object.__setattr__(costs, "_basis", basis)
    return costs
