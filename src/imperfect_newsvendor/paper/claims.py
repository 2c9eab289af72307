"""The paper's claims, each tested against either model."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..model.result import Result, number
from ..model.scenario import Scenario
from . import concavity
from .tables import (
    CASES,
    TABLE_OF_FIGURE,
    answer,
    compute,
    ignoring_defects,
    percent_changes,
    percent_of,
)

GRADES = {"insensitive": 2, "slightly": 6, "moderately": 50, "highly": math.inf}
"""The largest change over a table, in per cent of its base row, that each word allows."""
APPROXIMATELY = 0.1
"""How far, relatively, a figure may be from one that the paper calls approximate."""
NEGLIGIBLE = 0.1
"""A change in profit, in per cent, that is too small to matter."""

_SYMBOLS = {"quantity": "Q*", "markup": "m*", "profit": "ETP*", "shortage": "S*"}
Check = tuple[bool, str]
"""Whether one part of a claim holds, and the evidence."""


class Claim(NamedTuple):
    title: str
    statement: str
    test: Callable[[Scenario, str], list[Check]]


def grade(percent: float) -> str:
    """The paper's word for a change of this size."""
    return next(word for word, limit in GRADES.items() if percent < limit)


def judge(claim: Claim, scenario: Scenario, model: str) -> tuple[str, list[Check]]:
    """A verdict, and the checks behind it."""
    try:
        checks = claim.test(scenario, model)
    except ValueError as error:
        return "not testable", [(False, str(error))]
    held = sum(bool(holds) for holds, _ in checks)
    return "holds" if held == len(checks) else "holds in part" if held else "fails", checks


def _cases(scenario: Scenario, model: str) -> list[Result]:
    results = [answer(scenario.replace(defects=defects), model) for defects in CASES.values()]
    if reasons := [result for result in results if isinstance(result, str)]:
        raise ValueError(reasons[0])
    return [result for result in results if isinstance(result, Result)]


def _normal_beats_exponential(scenario: Scenario, model: str) -> list[Check]:
    first, second, _ = _cases(scenario, model)
    return [
        (
            second.profit > first.profit,
            f"profit {number(second.profit)} (normal), {number(first.profit)} (exponential)",
        ),
        (
            first.markup > second.markup,
            f"markup {number(second.markup)} (normal), {number(first.markup)} (exponential)",
        ),
    ]


def _about(column: str, quoted: tuple[float, float], words: str) -> Callable[..., list[Check]]:
    def test(scenario: Scenario, model: str) -> list[Check]:
        _cases(scenario, model)  # raises the reason, if a case has no answer
        rows = ignoring_defects(scenario, model)
        checks = []
        for defects, value, figure in zip(rows["defects"], rows[column], quoted, strict=True):
            checks.append((value > 0, f"{defects}: {words} {value:z.1f}%"))
            if scenario == Scenario():  # the paper's figures belong to its own parameters
                near = abs(value / figure - 1) <= APPROXIMATELY
                checks.append((near, f"{'near' if near else 'not near'} the quoted {figure:g}%"))
        return checks

    return test


def _perfect_is_best(scenario: Scenario, model: str) -> list[Check]:
    *defective, perfect = _cases(scenario, model)
    return [
        (
            perfect.profit > case.profit,
            f"{number(perfect.profit)} against {number(case.profit)} ({case.scenario.defects})",
        )
        for case in defective
    ]


def _observation(
    figure: int, convex: bool = False, **said: tuple[str, int]
) -> Callable[..., list[Check]]:
    """`said` has each result's word and direction (0 if none is given); `convex` is of profit."""

    def test(scenario: Scenario, model: str) -> list[Check]:
        changes = percent_changes(TABLE_OF_FIGURE[figure], scenario, model)
        if changes[list(said)].isna().any(axis=None):
            raise ValueError("Some rows of the table have no answer, or its base row has a 0.")
        checks = []
        for name, (word, direction) in said.items():
            size, steps = changes[name].abs().max(), np.diff(changes[name])
            way = 1 if (steps > 0).all() else -1 if (steps < 0).all() else 0
            verb = ("moves", "rises", "falls")[way]
            holds = grade(size) == word and direction in (0, way)
            checks.append((holds, f"{_SYMBOLS[name]} {verb}, up to {size:.1f}%: {grade(size)}"))
        if convex:
            bends = bool((np.diff(changes["profit"], 2) > 0).all())
            checks.append((bends, f"ETP* is {'' if bends else 'not '}convex along the table"))
        return checks

    return test


def _estimate_carefully(scenario: Scenario, model: str) -> list[Check]:
    checks = []
    for symbol, table in ("a", 7), ("b", 8), ("v", 6):
        size = percent_changes(table, scenario, model)[list(_SYMBOLS)].abs().max().max()
        if np.isnan(size):
            raise ValueError("The base row of a table has no answer.")
        checks.append((size >= GRADES["slightly"], f"{symbol} moves a result by {size:.1f}%"))
    return checks


def _figure_12(scenario: Scenario, model: str) -> list[Check]:
    first, second = (compute(table, scenario, model)["profit"].to_numpy() for table in (9, 10))
    if np.isnan([first, second]).any() or not (first[0] and second[0]):
        raise ValueError("Some rows of Tables 9 and 10 have no answer, or no profit.")
    falls = [percent_of(profit[0] - profit[-1], profit[0]) for profit in (first, second)]
    return [
        (falls[0] >= NEGLIGIBLE, f"exponential: profit falls {falls[0]:z.2f}%"),
        (abs(falls[1]) < NEGLIGIBLE, f"normal: profit falls {falls[1]:z.2f}%"),
    ]


def _concave(scenario: Scenario, model: str) -> list[Check]:
    case = scenario.replace(defects="exponential", quantity=None, price=None)
    if not (0 < case.defect_rate < 0.25 and case.noise == "exponential" and case.noise_sd != 0):
        raise ValueError("The claim is for exponential noise and θ above 4.")
    share = concavity.concave_share(case, model)
    return [(share == 1, f"concave on {share:.2%} of a 200 × 200 grid of the region")]


_STILL = ("insensitive", 0)
CLAIMS = (
    Claim(
        "Under Table 2",
        "Normal defects earn more than exponential ones, which have the higher markup.",
        _normal_beats_exponential,
    ),
    Claim(
        "Under Table 3: the order",
        "Defects raise the best order, by about 23% (exponential) and 25% (normal).",
        _about("extra_order_percent", (23, 25), "order up"),
    ),
    Claim("Under Table 3: the profit", "Perfect stock earns the most.", _perfect_is_best),
    Claim(
        "Under Table 3: ignoring defects",
        "The perfect-stock policy loses profit, about 2% (exponential) and 2.6% (normal).",
        _about("loss_percent", (2, 2.6), "loses"),
    ),
    Claim(
        "Observation i",
        "As η grows, S* falls slightly. Q*, m* and ETP* are insensitive.",
        _observation(3, shortage=("slightly", -1), quantity=_STILL, markup=_STILL, profit=_STILL),
    ),
    Claim(
        "Observation ii",
        "As a grows, ETP* rises ever faster and is highly sensitive. "
        "Q*, m* and S* rise moderately.",
        _observation(
            4,
            convex=True,
            profit=("highly", 1),
            **dict.fromkeys(("quantity", "markup", "shortage"), ("moderately", 1)),
        ),
    ),
    Claim(
        "Observation iii",
        "As the backorder cost grows, S* falls moderately, Q* rises and ETP* falls slightly, "
        "and m* is insensitive.",
        _observation(
            5,
            shortage=("moderately", -1),
            quantity=("slightly", 1),
            profit=("slightly", -1),
            markup=_STILL,
        ),
    ),
    Claim(
        "Observation iv",
        "As v grows, S* falls and Q* moves moderately. ETP* and m* rise slightly.",
        _observation(
            6,
            shortage=("moderately", -1),
            quantity=("moderately", 0),
            profit=("slightly", 1),
            markup=("slightly", 1),
        ),
    ),
    Claim(
        "Observation v",
        "As μ grows, Q* rises slightly. The rest are insensitive.",
        _observation(7, quantity=("slightly", 1), markup=_STILL, profit=_STILL, shortage=_STILL),
    ),
    Claim(
        "Observation vi",
        "As 1/θ grows, Q* rises slightly. The rest are insensitive.",
        _observation(8, quantity=("slightly", 1), markup=_STILL, profit=_STILL, shortage=_STILL),
    ),
    Claim(
        "Observation vii",
        "As b grows, ETP* is highly sensitive and falls ever more slowly. m* is highly sensitive, "
        "Q* and S* moderately.",
        _observation(
            9,
            convex=True,
            profit=("highly", -1),
            markup=("highly", 0),
            quantity=("moderately", 0),
            shortage=("moderately", 0),
        ),
    ),
    Claim(
        "After the observations",
        "Results are at least moderately sensitive to a, b and v, so these need careful estimates.",
        _estimate_carefully,
    ),
    Claim(
        "From Figure 12",
        "A higher defect rate lowers profit with exponential defects, and hardly with normal ones.",
        _figure_12,
    ),
    Claim(
        "Concavity",
        "For θ > 4, profit is concave where Q < 2/λ and (a − Q)/(bc) < m < a/(bc).",
        _concave,
    ),
)
