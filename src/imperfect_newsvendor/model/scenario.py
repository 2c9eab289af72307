"""One product's parameters, validated."""

import dataclasses
import functools
import math
from typing import Any, Self, TypeAlias

from .parameters import FAMILIES, PARAMETERS, check_names, read_value
from .rules import RULES

Family: TypeAlias = Any
"""A family's name, or a frozen continuous SciPy distribution."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class Scenario:
    """A product and its market for one season. The defaults are the paper's example.

    Demand is ``max(0, a - b p + X)``, and a share ``Z`` of the order is defective. A number
    may be given as text, such as ``"1e-3"``, ``"5%"`` or ``"inf"``.

    Parameters
    ----------
    cost : float
        Cost of a unit [c].
    salvage : float
        Value of an unsold good unit [v]; below `cost`, and negative for a disposal fee.
    backorder_cost : float
        Whole cost of a backordered unit [C_b].
    goodwill_cost : float
        Goodwill cost of a lost sale [η].
    charge_lost_margin : bool
        Whether a lost sale also costs ``p - c``.
    impatience : float
        Of a shortage ``S``, the share ``exp(-ε S)`` waits [ε].
    demand_intercept, demand_slope : float
        The demand line [a, b].
    noise : str or frozen SciPy distribution
        The random part of demand [X]. A SciPy distribution brings its own mean and spread.
    noise_mean, noise_sd : float
        Its mean [1/λ] and standard deviation. A `noise_sd` of 0 makes demand certain;
        exponential noise ignores any other.
    defects : str or frozen SciPy distribution
        The defective share [Z]. Exponential, normal and SciPy's are truncated to [0, 1].
    defect_rate, defect_sd : float
        Its mean [1/θ, μ] and standard deviation [σ], before any truncation.
    defect_refund : float
        Share of `cost` refunded for a defective unit.
    quantity, price, markup : float, optional
        Give one to fix that decision [Q, p, m]; `price` and `markup` exclude each other.

    Raises
    ------
    ValueError
        For an unknown name, a value out of range, or a combination that makes no sense.

    Examples
    --------
    >>> Scenario(salvage=40, defect_rate="5%")
    Scenario(salvage=40.0, defect_rate=0.05)
    """

    cost: float = 100.0
    salvage: float = 50.0
    backorder_cost: float = 130.0
    goodwill_cost: float = 50.0
    charge_lost_margin: bool = True
    impatience: float = 0.001
    demand_intercept: float = 1000.0
    demand_slope: float = 3.0
    noise: Family = "exponential"
    noise_mean: float = 400.0
    noise_sd: float | None = None
    defects: Family = "exponential"
    defect_rate: float = 0.2
    defect_sd: float = 0.05
    defect_refund: float = 1.0
    quantity: float | None = None
    price: float | None = None
    markup: float | None = None

    def __new__(cls, *_: object, **parameters: object) -> Self:
        check_names(parameters)  # a ValueError with a suggestion, before __init__'s TypeError
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for name in PARAMETERS:
            object.__setattr__(self, name, read_value(name, getattr(self, name)))
        values = encode(self.to_dict())
        for rule in RULES:
            if rule.broken(values):
                raise ValueError(rule.message(values))

    def __repr__(self) -> str:
        return f"Scenario({', '.join(f'{k}={v!r}' for k, v in changes(self).items())})"

    def replace(self, **parameters: Any) -> Self:
        """Return a copy with some parameters changed.

        A new `price` releases a fixed `markup`, and the other way round.
        """
        released = {"price": None, "markup": None} if {"price", "markup"} & {*parameters} else {}
        values: dict[str, Any] = self.to_dict() | released | parameters
        return type(self)(**values)

    def to_dict(self) -> dict[str, Any]:
        """Return every parameter by name."""
        return {name: getattr(self, name) for name in PARAMETERS}


# So that help() and editors show the parameters by name.
functools.update_wrapper(Scenario.__new__, Scenario.__init__, assigned=())
DEFAULTS: dict[str, Any] = {field.name: field.default for field in dataclasses.fields(Scenario)}


def changes(scenario: Scenario) -> dict[str, Any]:
    """The parameters that differ from the paper's example."""
    return {name: value for name, value in scenario.to_dict().items() if value != DEFAULTS[name]}


def fixed_price(scenario: Scenario) -> float | None:
    """The price that `price` or `markup` fixes, if either does."""
    return scenario.price if scenario.markup is None else scenario.markup * scenario.cost


def encode(parameters: dict[str, Any]) -> dict[str, Any]:
    """Parameters as plain numbers, in the form that `rules` describes."""
    values = {name: math.nan if value is None else value for name, value in parameters.items()}
    for name, choices in FAMILIES.items():
        if name in values:
            values[name] = choices.index(values[name]) if isinstance(values[name], str) else -1
    return values
