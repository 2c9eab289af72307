"""One season's accounts, for a known demand and a known defective share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .numerics import Array
from .scenario import Scenario


class Season(NamedTuple):
    """What happened in each season."""

    demand: Array
    good_units: Array
    overstock: Array
    shortage: Array
    backorders: Array
    lost_sales: Array
    profit: Array


def play(
    scenario: Scenario, quantity: float, price: float, noise: ArrayLike, defective: ArrayLike
) -> Season:
    """Do the accounts of the seasons with this demand noise and this defective share."""
    s = scenario
    x, z = np.broadcast_arrays(np.asarray(noise, float), np.asarray(defective, float))
    demand = np.maximum(0, s.demand_intercept - s.demand_slope * price + x)
    good = quantity * (1 - z)
    sold = np.minimum(good, demand)
    overstock, shortage = good - sold, demand - sold
    waiting = 0.0 if np.isinf(s.impatience) else np.exp(-s.impatience * shortage)
    backorders = shortage * waiting
    lost = shortage - backorders
    lost_sale_cost = s.goodwill_cost + (price - s.cost if s.charge_lost_margin else 0)
    income = price * (sold + backorders) + s.salvage * overstock
    purchases = s.cost * quantity - s.defect_refund * s.cost * quantity * z
    profit = income - purchases - s.backorder_cost * backorders - lost_sale_cost * lost
    return Season(demand, good, overstock, shortage, backorders, lost, profit)
