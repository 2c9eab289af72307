"""The parameter vocabulary, and how one value is read."""

import difflib
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

NOISES = ("exponential", "normal", "uniform", "gamma", "lognormal")
DEFECTS = ("exponential", "normal", "uniform", "beta", "none")
FAMILIES = {"noise": NOISES, "defects": DEFECTS}
LARGEST = 1e30
"""No number but `impatience` may be larger than this, so that products cannot overflow."""


@dataclass(frozen=True)
class Parameter:
    """What a parameter means and which values it takes. Its default is in `Scenario`."""

    symbol: str
    meaning: str
    allowed: str
    low: float = -LARGEST
    high: float = LARGEST
    optional: bool = False

    def admits(self, value: Any) -> Any:
        """Whether a number, or each of an array, is in range."""
        return (value >= self.low) & (value <= self.high)


_TINY = 1 / LARGEST
_POSITIVE, _NOT_NEGATIVE = "a number above 0", "a number, 0 or more"
_OR_SCIPY = "; in Python also a frozen continuous SciPy distribution"

PARAMETERS = {
    "cost": Parameter("c", "Cost of a unit", _POSITIVE, _TINY),
    "salvage": Parameter(
        "v", "Value of an unsold good unit", "a number below cost (negative for a disposal fee)"
    ),
    "backorder_cost": Parameter("C_b", "Whole cost of a backordered unit", _NOT_NEGATIVE, 0),
    "goodwill_cost": Parameter("η", "Goodwill cost of a lost sale", _NOT_NEGATIVE, 0),
    "charge_lost_margin": Parameter("", "Whether a lost sale also costs p − c", "true or false"),
    "impatience": Parameter(
        "ε",
        "How fast customers give up as the shortage grows",
        "a number from 0 (all wait) to inf (nobody waits)",
        0,
        math.inf,
    ),
    "demand_intercept": Parameter("a", "Demand at price 0, before noise", _NOT_NEGATIVE, 0),
    "demand_slope": Parameter("b", "Demand lost for each unit of price", _NOT_NEGATIVE, 0),
    "noise": Parameter("X", "Family of the demand noise", f"one of {', '.join(NOISES)}{_OR_SCIPY}"),
    "noise_mean": Parameter("1/λ", "Mean of the noise", "a number"),
    "noise_sd": Parameter(
        "",
        "Standard deviation of the noise",
        "a number, 0 (certain demand) or more",
        0,
        optional=True,
    ),
    "defects": Parameter(
        "Z", "Family of the defective share", f"one of {', '.join(DEFECTS)}{_OR_SCIPY}"
    ),
    "defect_rate": Parameter(
        "1/θ, μ",
        "Mean defective share, before truncation",
        "a share from 0 to below 1",
        0,
        math.nextafter(1, 0),
    ),
    "defect_sd": Parameter(
        "σ", "Standard deviation of the defective share, before truncation", _NOT_NEGATIVE, 0
    ),
    "defect_refund": Parameter(
        "", "Share of cost refunded for a defective unit", "a share from 0 to 1", 0, 1
    ),
    "quantity": Parameter("Q", "Order quantity, to fix it", _NOT_NEGATIVE, 0, optional=True),
    "price": Parameter("p", "Selling price, to fix it", _POSITIVE, _TINY, optional=True),
    "markup": Parameter("m", "Price divided by cost, to fix it", _POSITIVE, _TINY, optional=True),
}
NUMERIC = tuple(name for name in PARAMETERS if name not in (*FAMILIES, "charge_lost_margin"))

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,4})?)\s*(%?)")
_INFINITY = re.compile(r"[+-]?\.?inf(inity)?|∞")
_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or nothing if none is near."""
    choices = list(choices)
    word = word.lower()
    near = difflib.get_close_matches(word, choices, n=1, cutoff=0.6)
    near = near or [choice for choice in choices if len(word) > 2 and word in choice]
    return f" Did you mean {near[0]!r}?" if near else ""


def check_names(names: Iterable[object]) -> None:
    """Refuse a name that is not a parameter."""
    for name in names:
        if name not in PARAMETERS:
            hint = suggestion(str(name), PARAMETERS)
            raise ValueError(
                f"Unknown parameter {name!r}.{hint} The parameters are {', '.join(PARAMETERS)}."
            )


def read_value(name: str, value: object) -> Any:
    """Turn a value, typed or given as text, into what `name` holds; or refuse it."""
    parameter = PARAMETERS[name]
    word = value.strip().lower() if isinstance(value, str) else None
    if name in FAMILIES:
        return _read_family(name, value, word)
    if name == "charge_lost_margin":
        if word in _TRUTH:
            return _TRUTH[word]
        if isinstance(value, numbers.Real | np.bool_) and value in (0, 1):
            return bool(value)
        raise _refusal(name, value)
    if parameter.optional and (value is None or word in ("", "none", "null", "~")):
        return None
    number = _read_number(value, word)
    if parameter.admits(number):
        return number
    hint = ""
    if name in ("defect_rate", "defect_refund") and 1 < number < 100 and "%" not in str(value):
        hint = f" For {number:g} per cent, write {number / 100:g} or {number:g}%."
    elif math.isfinite(number) and (abs(number) > LARGEST or 0 < number < _TINY):
        hint = f" Choose units in which its size is between {_TINY:g} and {LARGEST:g}."
    elif word and "," in word:
        hint = " Write a decimal point, and no thousands separator."
    raise _refusal(name, value, hint)


def _read_number(value: object, word: str | None) -> float:
    """The number that a value spells, or NaN."""
    if word is None:
        if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
            return math.nan
        try:
            return float(value)
        except OverflowError:
            return math.inf
    word = word.replace("−", "-")
    if match := _NUMBER.fullmatch(word):
        return float(Decimal(match[1]).scaleb(-2 if match[2] else 0))
    if _INFINITY.fullmatch(word):
        return -math.inf if word.startswith("-") else math.inf
    return math.nan


def _read_family(name: str, value: Any, word: str | None) -> Any:
    if word in FAMILIES[name]:
        return word
    if word is not None:
        raise _refusal(name, value, suggestion(word, FAMILIES[name]))
    if value is None and name == "defects":  # papermill reads `-p defects None` as None
        return "none"

    from scipy.stats import rv_continuous  # slow to import, and seldom needed

    if isinstance(value, rv_continuous) and value.numargs == 0:
        value = value()
    if not isinstance(getattr(value, "dist", None), rv_continuous):
        raise _refusal(name, value)
    low, _ = value.support()
    if np.ndim(low) or np.isnan(low):
        raise ValueError(f"{name} must be one SciPy distribution with valid parameters.")
    if name == "noise" and not np.isfinite(value.mean()):
        raise ValueError("noise must have a finite mean, or expected profit is undefined.")
    if name == "defects" and not value.cdf(1) - value.cdf(0) >= 0.01:
        raise ValueError(
            "defects is a share of the lot, but under 1% of this distribution lies in [0, 1]."
        )
    return value


def _refusal(name: str, value: object, hint: str = "") -> ValueError:
    shown = repr(value.item() if isinstance(value, np.generic) else value)
    shown = shown if len(shown) <= 60 else shown[:57] + "..."
    allowed = PARAMETERS[name].allowed.removesuffix(_OR_SCIPY if isinstance(value, str) else "")
    return ValueError(f"{name} must be {allowed}, not {shown}.{hint}")


def missing_costs(given: Mapping[str, Any]) -> list[str]:
    """The costs that a policy depends on and that `given` lacks."""
    nobody_waits = given.get("impatience") == math.inf
    costs = ["cost", "salvage", *["backorder_cost"] * (not nobody_waits), "goodwill_cost"]
    return [name for name in costs if name not in given]


def spell(value: object) -> str:
    """A value as one would type it in a parameter file."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "a SciPy distribution" if hasattr(value, "dist") else str(value).lower()
