"""One warehouse that serves many retailers."""

from nvcore._warehouse.chain import Retailer, Warehouse, best_allocation
from nvcore._warehouse.policy import WarehouseExpWeights

__all__ = ["Retailer", "Warehouse", "WarehouseExpWeights", "best_allocation"]
