"""A policy, what it is expected to bring, and the reasons in words."""

import html
import math
import textwrap
from dataclasses import dataclass, field
from typing import Any

from .scenario import Scenario, fixed_price

MEASURES = (
    "quantity",
    "markup",
    "price",
    "profit",
    "good_units",
    "overstock",
    "shortage",
    "backorders",
    "lost_sales",
)
FIELDS = ("model", *MEASURES, "at_bound")


def decimals(value: float, digits: int = 5) -> int:
    """How many decimals show `digits` significant digits."""
    if value == 0 or not math.isfinite(value):
        return 0
    return max(0, digits - 1 - math.floor(math.log10(abs(value))))


def number(value: float, digits: int = 5) -> str:
    """A number for reading: `digits` significant digits, or all those before the point.

    >>> number(64531.41), number(2.728184), number(250.0), number(1e-9)
    ('64,531', '2.7282', '250', '1e-09')
    """
    if value != 0 and not 1e-6 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    text = f"{value:z,.{decimals(value, digits)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


@dataclass(frozen=True, kw_only=True)
class Result:
    """A policy and its expected outcome. Print it for the answer and the reasons.

    Attributes
    ----------
    model : str
        ``"corrected"`` or ``"published"``.
    quantity : float
        The order [Q].
    markup : float
        The price divided by the cost [m].
    price : float
        The selling price [p].
    profit : float
        Expected profit [ETP], by that model's own accounts.
    good_units : float
        Expected units that are not defective [G].
    overstock : float
        Expected good units left over [H].
    shortage : float
        Expected demand beyond the good stock [S].
    backorders : float
        The part of the shortage that waits [B].
    lost_sales : float
        The part of the shortage that does not [L].
    at_bound : bool
        Whether a decision that was left free lies on a limit: an order of nothing, or a price
        at cost or at ``a / b``.
    scenario : Scenario
        What was solved.
    """

    model: str
    quantity: float
    markup: float
    price: float
    profit: float
    good_units: float
    overstock: float
    shortage: float
    backorders: float
    lost_sales: float
    at_bound: bool
    scenario: Scenario = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return every attribute but `scenario`, by name."""
        return {name: getattr(self, name) for name in FIELDS}

    def __str__(self) -> str:
        lines = [textwrap.fill(sentence, 88) for sentence in _sentences(self)]
        for title, rows in _reasons(self).items():
            width = max(len(text) for _, text in rows)
            lines += ["", title, *(f"  {label:<34}{text:>{width}}" for label, text in rows)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        parts = [f"<p>{html.escape(sentence)}</p>" for sentence in _sentences(self)]
        for title, rows in _reasons(self).items():
            cells = "".join(f"<tr><th>{label}</th><td>{text}</td></tr>" for label, text in rows)
            parts.append(f"<table><caption>{title}</caption><tbody>{cells}</tbody></table>")
        return f'<div class="nv-result">{"".join(parts)}</div>'


def profit_sources(result: Result) -> dict[str, float]:
    """The lines of the expected accounts, which add up to the profit."""
    r, s = result, result.scenario
    lost_sale_cost = s.goodwill_cost + s.charge_lost_margin * (r.price - s.cost)
    sources = {
        "Sales from stock": r.price * (r.good_units - r.overstock),
        "Sales on backorder": r.price * r.backorders,
        "Salvage" if s.salvage >= 0 else "Disposal": s.salvage * r.overstock,
        "Cost of good units": -s.cost * r.good_units,
        "Cost of defective units": -s.cost * (1 - s.defect_refund) * (r.quantity - r.good_units),
        "Cost of backorders": -s.backorder_cost * r.backorders,
        "Cost of lost sales": -lost_sale_cost * r.lost_sales,
    }
    if r.model == "published":
        sources["Sales counted a second time"] = r.profit - sum(sources.values())
    return sources


def _sentences(r: Result) -> list[str]:
    s = r.scenario
    order = f"{number(r.quantity, 6)} units" if r.quantity else "nothing"
    sentences = [
        f"Order {order} and sell at {number(r.price)} (markup {number(r.markup)}).",
        f"Expected profit: {number(r.profit)} ({r.model} model).",
    ]
    free_price = fixed_price(s) is None
    fixed = ["quantity"] * (s.quantity is not None) + ["price"] * (not free_price)
    if fixed:
        sentences.append(f"Given, not chosen: the {' and the '.join(fixed)}.")
    if r.at_bound and s.quantity is None and r.quantity == 0:
        sentences.append("The quantity is at its lower bound: any stock would lower the profit.")
    if r.at_bound and free_price and r.price <= s.cost:
        sentences.append("The price is at its lower bound, the unit cost.")
    elif r.at_bound and free_price and r.price >= s.demand_intercept / s.demand_slope:
        sentences.append(
            "The price is at its upper bound, demand_intercept / demand_slope, "
            "where only the noise is left of demand."
        )
    if s.noise == "exponential" and s.noise_sd not in (None, 0, s.noise_mean):
        sentences.append("noise_sd was not used: the sd of exponential noise is its mean.")
    if r.model == "published":
        sentences.append("This is the paper's computation, mistakes included.")
    return sentences


def _reasons(r: Result) -> dict[str, list[tuple[str, str]]]:
    money = {label: value for label, value in profit_sources(r).items() if value}
    units = {
        "Demand": r.good_units - r.overstock + r.shortage,
        "Good units delivered": r.good_units,
        "Left over": r.overstock,
        "Short": r.shortage,
        "Short, and backordered": r.backorders,
        "Short, and lost": r.lost_sales,
    }
    reasons = {}
    for title, rows in (
        ("Where the profit comes from", money | {"Expected profit": r.profit}),
        ("Expected units", units),
    ):
        places = decimals(max(map(abs, rows.values())))
        reasons[title] = [(label, f"{value:z,.{places}f}") for label, value in rows.items()]
    return reasons
