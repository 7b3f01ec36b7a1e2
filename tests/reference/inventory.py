"""An inventory that keeps a dated lot per delivery, and follows the manual's rules in words."""

import math


class Inventory:
    def __init__(
        self,
        lead_time=0,
        shelf_life=None,
        issue="oldest",
        backlog=False,
        order_days=None,
        min_order=0,
        on_hand=0,
        on_order=(),
    ):
        self.lead_time, self.life, self.issue = lead_time, shelf_life or math.inf, issue
        self.waits, self.order_days, self.min_order = backlog, order_days or [1], min_order
        self.today = 0
        self.owed = max(-on_hand, 0)
        self.lots = [[0, max(on_hand, 0)]]  # the date of arrival, and the units
        self.due = list(enumerate(on_order))

    @property
    def position(self):
        return sum(units for _, units in self.lots + self.due) - self.owed

    def order_up_to(self, level):
        is_order_day = self.order_days[self.today % len(self.order_days)]
        wanted = level - self.position
        return max(wanted, self.min_order) if is_order_day and wanted > 0 else 0

    def step(self, order, demand):
        """Return stock, sales, lost, left and expired."""
        self.due.append((self.today + self.lead_time, order))
        self.lots += [[date, units] for date, units in self.due if date == self.today]
        self.due = [(date, units) for date, units in self.due if date > self.today]
        self.owed -= self.take(self.owed)
        stock = sum(units for _, units in self.lots)
        sales = self.take(demand)
        self.owed += (demand - sales) * self.waits
        self.today += 1
        expired = sum(units for date, units in self.lots if date + self.life <= self.today)
        self.lots = [lot for lot in self.lots if lot[0] + self.life > self.today and lot[1] > 0]
        return stock, sales, demand - sales, stock - sales, expired

    def take(self, wanted):
        taken = 0
        for lot in self.lots if self.issue == "oldest" else reversed(self.lots):
            units = min(lot[1], wanted - taken)
            lot[1] -= units
            taken += units
        return taken
