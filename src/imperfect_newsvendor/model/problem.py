"""Scenarios as arrays, in groups that share their families and their fixed decisions."""

import math
from collections.abc import Iterator, Mapping
from typing import Self

import numpy as np

from .defects import DEFECT, Defects
from .frozen import FrozenDefects, FrozenNoise
from .noise import NOISE, Noise
from .numerics import Array
from .parameters import DEFECTS, NOISES
from .scenario import Scenario, encode

Columns = Mapping[str, Array]
"""An array for each parameter, valid, and encoded as `rules` describes."""

NEGLIGIBLE = 1e-10
"""A spread below this share of demand, or of the lot, is taken for none."""


class Problem:
    """A group of scenarios. Each number is an array, with one entry for each scenario.

    `defects` is None when the defective share is a constant. Where nobody waits, `waits` is 0
    and `impatience` is 0 too, which keeps infinities out of the formulas. `quantity` and `price`
    are NaN where they are to be chosen.
    """

    def __init__(self, table: Array, noise: Noise, defects: Defects | None) -> None:
        self.table, self.noise, self.defects = table, noise, defects
        (
            self.cost,
            self.salvage,
            self.backorder_cost,
            self.goodwill_cost,
            self.charge_lost_margin,
            self.impatience,
            self.waits,
            self.intercept,
            self.slope,
            self.noise_mean,
            self.noise_sd,
            self.defect_rate,
            self.defect_sd,
            self.quantity,
            self.price,
            self.mean_yield,
            self.surplus_cost,
        ) = table

    def __len__(self) -> int:
        return len(self.cost)

    @property
    def free_quantity(self) -> bool:
        return math.isnan(self.quantity[0])

    @property
    def free_price(self) -> bool:
        return math.isnan(self.price[0])

    def take(self, rows: Array | slice) -> Self:
        """The scenarios at these positions."""
        table = self.table[:, rows] if isinstance(rows, slice) else self.table.take(rows, axis=1)
        return type(self)(table, self.noise, self.defects)


def group(columns: Columns, source: Scenario | None = None) -> Iterator[tuple[Array, Problem]]:
    """Split scenarios into problems, each with the positions of its rows.

    `source` holds the SciPy distributions, if the columns are one scenario that has any.
    """
    c = dict(columns)
    c["price"] = np.where(np.isnan(c["markup"]), c["price"], c["markup"] * c["cost"])
    exponential = (c["noise"] == NOISES.index("exponential")) & (c["noise_sd"] != 0)
    c["noise_sd"] = np.where(exponential, c["noise_mean"], c["noise_sd"])
    c["volume"] = np.fmax(c["demand_intercept"] + np.abs(c["noise_mean"]), c["noise_sd"])
    certain = (c["noise"] >= 0) & (c["noise_sd"] <= NEGLIGIBLE * c["volume"])
    noise = np.where(certain, len(NOISES), c["noise"])

    perfect = c["defects"] == DEFECTS.index("none")
    c["defect_rate"] = np.where(perfect, 0, c["defect_rate"])
    exponential = c["defects"] == DEFECTS.index("exponential")
    c["defect_sd"] = np.where(exponential, c["defect_rate"], c["defect_sd"])
    constant = (c["defects"] >= 0) & (c["defect_sd"] <= NEGLIGIBLE)
    defects = np.where(constant, DEFECTS.index("none"), c["defects"])

    kinds = ((noise * 8 + defects) * 2 + np.isnan(c["price"])) * 2 + np.isnan(c["quantity"])
    for kind in sorted(set(kinds.tolist())):
        rows = np.flatnonzero(kinds == kind)
        part = c if rows.size == kinds.size else {name: c[name][rows] for name in c}
        yield rows, _problem(part, noise[rows[0]], defects[rows[0]], source)


def problem_of(scenario: Scenario) -> Problem:
    """One scenario as a problem."""
    values = encode(scenario.to_dict())
    with np.errstate(all="ignore"):
        return next(group({name: np.array([values[name]]) for name in values}, scenario))[1]


def _problem(c: Columns, noise_code: int, defect_code: int, source: Scenario | None) -> Problem:
    defects: Defects | None
    if source is not None and defect_code < 0:
        defects = FrozenDefects(source.defects)
    else:
        defects = DEFECT.get(DEFECTS[defect_code])
    rate = c["defect_rate"]
    share = rate if defects is None else defects.mean(rate, c["defect_sd"])

    # Backorders are below 1 / ε, so beyond this they are lost in the rounding of demand.
    waits = c["impatience"] * c["volume"] < 1e13
    impatience = np.where(waits, c["impatience"], 0)
    noise: Noise
    mean, sd = c["noise_mean"], c["noise_sd"]
    if source is not None and noise_code < 0:
        noise = FrozenNoise(source.noise, float(impatience[0]))
        mean, sd = np.array([noise.mean]), np.array([noise.spread])
    elif noise_code < len(NOISES):
        noise = NOISE[NOISES[noise_code]]
    elif defects is None:
        noise, sd = NOISE["certain"], np.zeros_like(mean)
    else:  # a sliver of width lets the quadrature see the curvature that the kink causes
        noise, sd = NOISE["uniform"], np.maximum(NEGLIGIBLE / 100 * c["volume"], 1e-100)

    # What one more unit ordered costs if it is never sold.
    cost, salvage = c["cost"], c["salvage"]
    surplus_cost = (cost - salvage) * (1 - share) + cost * (1 - c["defect_refund"]) * share
    money = [cost, salvage, c["backorder_cost"], c["goodwill_cost"], c["charge_lost_margin"]]
    demand = [impatience, waits, c["demand_intercept"], c["demand_slope"], mean, sd]
    supply = [rate, c["defect_sd"], c["quantity"], c["price"], 1 - share, surplus_cost]
    return Problem(np.array([*money, *demand, *supply], dtype=float), noise, defects)
