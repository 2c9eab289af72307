"""Combinations of parameters that make no sense.

Each test works on one scenario's numbers and on whole columns alike. A value that was not
given is NaN, and a family is its position in `NOISES` or `DEFECTS` (-1 for SciPy's).
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .parameters import DEFECTS, NOISES

Values = Mapping[str, Any]


class Rule(NamedTuple):
    broken: Callable[[Values], Any]
    message: Callable[[Values], str]


def _noise_is(v: Values, *names: str) -> Any:
    return np.logical_or.reduce([v["noise"] == NOISES.index(name) for name in names])


def _widest_uniform(v: Values) -> Any:
    return np.minimum(v["defect_rate"], 1 - v["defect_rate"]) / 3**0.5


def _widest_beta(v: Values) -> Any:
    return np.sqrt(np.maximum(v["defect_rate"] * (1 - v["defect_rate"]), 0))


RULES = (
    Rule(
        lambda v: v["salvage"] >= v["cost"],
        lambda v: (
            f"salvage ({v['salvage']:g}) must be below cost ({v['cost']:g}), or no order could "
            "be too large. Give a lower salvage or a higher cost."
        ),
    ),
    Rule(
        lambda v: (v["price"] > 0) & (v["markup"] > 0),
        lambda v: "Give price or markup, not both: price is markup times cost.",
    ),
    Rule(
        lambda v: (
            np.isnan(v["price"])
            & np.isnan(v["markup"])
            & ((v["demand_slope"] == 0) | (v["demand_intercept"] <= v["demand_slope"] * v["cost"]))
        ),
        lambda v: (
            f"The demand curve leaves no price to choose: demand_slope ({v['demand_slope']:g}) "
            f"must be above 0, and demand_intercept ({v['demand_intercept']:g}) above "
            f"demand_slope times cost ({v['demand_slope'] * v['cost']:g}). "
            "Fix price, or change the curve."
        ),
    ),
    Rule(
        lambda v: (v["noise"] > NOISES.index("exponential")) & np.isnan(v["noise_sd"]),
        lambda v: (
            f"noise_sd is needed for {NOISES[v['noise']]} noise: "
            "a number, 0 (certain demand) or more."
        ),
    ),
    Rule(
        lambda v: (
            _noise_is(v, "exponential", "gamma", "lognormal")
            & (v["noise_mean"] <= 0)
            & (v["noise_sd"] != 0)
        ),
        lambda v: (
            f"noise_mean must be above 0 for {NOISES[v['noise']]} noise, not "
            f"{v['noise_mean']:g}. Normal and uniform noise take any mean."
        ),
    ),
    Rule(
        lambda v: (
            (v["defects"] == DEFECTS.index("uniform"))
            & (v["defect_sd"] > _widest_uniform(v) * (1 + 1e-9))
        ),
        lambda v: (
            f"defect_sd must be at most {_widest_uniform(v):.6g} for uniform defects with "
            f"defect_rate {v['defect_rate']:g}, not {v['defect_sd']:g}: "
            "the share must stay between 0 and 1."
        ),
    ),
    Rule(
        lambda v: (
            (v["defects"] == DEFECTS.index("beta"))
            & (v["defect_sd"] > 0)
            & (v["defect_sd"] >= _widest_beta(v) * (1 - 1e-12))
        ),
        lambda v: (
            f"defect_sd must be below {_widest_beta(v):.6g} for beta defects with defect_rate "
            f"{v['defect_rate']:g}, not {v['defect_sd']:g}: no beta distribution is that wide."
        ),
    ),
)
