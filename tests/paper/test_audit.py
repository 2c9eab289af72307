import numpy as np
import pytest

import imperfect_newsvendor as nv
from imperfect_newsvendor.paper import calculus, claims, concavity, tables
from imperfect_newsvendor.paper.departures import Departures, Variant, sure_shortage_share, walk
from imperfect_newsvendor.paper.published import Formula

PAPER = nv.Scenario()


def test_all_three_departures_give_the_published_policy():
    published = nv.solve(PAPER, "published")
    expected = published.quantity, published.price
    assert Variant(PAPER, Departures()).policy() == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("removed", Departures._fields)
def test_each_departure_is_needed_for_table_1(removed):
    quantity, _ = Variant(PAPER, Departures(**{removed: False})).policy()
    assert abs(quantity - 723.11) > 0.5


def test_the_true_maximum_of_the_printed_formula():
    variant = Variant(PAPER, Departures(frozen_cost=False))
    quantity, price = variant.policy()
    assert (quantity, price) == pytest.approx((731.146, 247.08), abs=0.005)
    assert variant.evaluate(quantity, price)[0] == pytest.approx(118_096.46, abs=0.005)


def test_the_walk_passes_through_what_the_policy_earns():
    start, _, earns, best = walk(PAPER).values()
    assert (start, earns, best) == pytest.approx((117_504, 58_847.5, 64_531.4), abs=0.5)


@pytest.mark.parametrize(("intercept", "theta"), [(1000, 5), (1700, 20)])
def test_the_share_of_lots_with_a_negative_margin(intercept, theta):
    r = nv.solve(nv.Scenario(demand_intercept=intercept, defect_rate=1 / theta), "published")
    z = 1 - (intercept - 3 * r.price) / r.quantity
    by_hand = (np.exp(-theta * z) - np.exp(-theta)) / (1 - np.exp(-theta))
    assert sure_shortage_share(r) == pytest.approx(by_hand, rel=1e-8)


def test_which_printed_formulas_are_identities():
    """The calculus chapter states these in words."""
    hessian = calculus.hessian()
    assert calculus.is_identity(calculus.derived_profit(), calculus.printed_profit())
    assert calculus.is_identity(hessian["QQ"], calculus.printed_qq())
    assert not calculus.is_identity(hessian["mm"], calculus.printed_mm())
    assert calculus.is_identity(hessian["mm"], calculus.printed_mm(repaired=True))
    assert not calculus.is_identity(hessian["Qm"], calculus.printed_qm(as_in_appendix=False))
    assert calculus.is_identity(hessian["Qm"], calculus.printed_qm(as_in_appendix=True))


def test_the_numerical_hessian_is_sympys():
    qq, pp, qp = Formula(PAPER).curvature(np.array(723.11), np.array(261.26))
    found = [calculus.numeric(e, PAPER)(723.11, 2.6126) for e in calculus.hessian().values()]
    assert found == pytest.approx([pp * 100**2, qq, qp * 100], rel=1e-9)


def test_concavity_holds_in_the_papers_cases_but_not_in_general():
    for case in PAPER, PAPER.replace(defect_rate=0.05), PAPER.replace(defect_rate=0.05, salvage=70):
        assert concavity.concave_share(case, "published") == 1
    other = PAPER.replace(salvage=0, impatience=0.05)
    assert concavity.premise_holds(other)
    quantity, markup = concavity.claimed_region(other, 50)
    qq, mm, qm = (
        calculus.numeric(calculus.hessian()[k], other)(quantity, markup) for k in ("QQ", "mm", "Qm")
    )
    assert (qq * mm < qm**2).any()


def test_verdicts():
    def verdict(title, model, scenario=PAPER):
        return claims.judge(next(c for c in claims.CLAIMS if c.title == title), scenario, model)[0]

    assert verdict("From Figure 12", "corrected") == "holds"
    assert verdict("Observation iv", "published") == "holds"
    assert verdict("Observation iv", "corrected") == "holds in part"
    assert verdict("Concavity", "corrected") == "fails"
    assert verdict("Under Table 2", "published", PAPER.replace(defect_refund=0)) == "not testable"


def test_profit_forgone_by_the_printed_policies():
    forgone = [tables.compute(n, PAPER, "corrected")["forgone_percent"][0] for n in (1, 2, 3)]
    assert forgone == pytest.approx([8.8, 9.5, 9.5], abs=0.05)
