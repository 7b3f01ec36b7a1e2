"""An item's costs, from its own figures in the catalogue and those common to all."""

from collections.abc import Mapping

from nvcore._model.costs import Costs

COST_TERMS = ("holding", "stockout", "waste", "price", "cost", "salvage", "service_level")
# What it costs to keep stock for a year, as a share of its cost, if nothing says otherwise.
CARRYING_RATE = 0.25

Figures = Mapping[str, float]


def figures_of(costs: Costs | None) -> dict[str, float]:
    """Return what the costs were made from."""
    if costs is None:
        return {}
    if costs._basis == "service_level":
        return {"service_level": costs.critical_ratio}
    if costs._prices is not None:
        return dict(zip(("price", "cost", "salvage"), costs._prices, strict=True))
    return {"holding": costs.holding, "stockout": costs.stockout, "waste": costs.waste}


def costs_from(own: Figures, common: Figures, years_kept: float | None) -> tuple[Costs, bool]:
    """Return the costs, and whether holding had to be assumed.

    `years_kept` is the length of a period for stock that never expires, and otherwise None.
    """
    stated = {**common, **own}
    has_prices = {"price", "cost"} <= stated.keys()
    way = _way(own, has_prices) or _way(common, has_prices)
    if way is None:
        raise ValueError(
            "costs are needed: give holding and stockout, or service_level, or price and cost"
        )
    if way == "service_level":
        return Costs.from_service_level(stated["service_level"]), False
    if way == "stockout" and ("holding" in stated or not has_prices):
        if not stated.keys() & {"holding", "waste", "service_level"}:
            raise ValueError("stockout needs a holding cost beside it")
        holding = stated.get("holding", 0 if "waste" in stated else 1)
        return Costs(holding, stated["stockout"], stated.get("waste", 0)), False

    priced = Costs.from_prices(stated["price"], stated["cost"], stated.get("salvage", 0))
    # Common costs that include a stockout are another way to say what prices say.
    added = stated if "stockout" not in common else own
    stockout = stated["stockout"] if way == "stockout" else priced.stockout
    if years_kept is not None:
        assumed = CARRYING_RATE * years_kept * (stated["cost"] or priced.holding)
        return Costs(stated.get("holding", assumed), stockout), "holding" not in stated
    if not added.keys() & {"holding", "waste", "stockout"}:
        return priced, False
    return Costs(added.get("holding", 0), stockout, added.get("waste", priced.holding)), False


def _way(figures: Figures, has_prices: bool) -> str | None:
    """Return what sets the cost of a unit short."""
    for name in ("service_level", "stockout"):
        if name in figures:
            return name
    return "prices" if has_prices and figures.keys() & {"price", "cost", "salvage"} else None
