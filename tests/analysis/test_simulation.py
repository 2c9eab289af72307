import pytest

import imperfect_newsvendor as nv
from imperfect_newsvendor.model.season import play


def test_one_season_by_hand():
    s = nv.Scenario(impatience=0, defect_refund=0.5)
    season = play(s, 500, 200, noise=[-500, 50], defective=0.2)
    assert season.demand.tolist() == [0, 450]
    assert season.profit.tolist() == [400 * 50 - 45_000, 450 * 200 - 45_000 - 50 * 130]


def test_measures_of_risk_by_hand():
    """Demand is uniform on [0, 100] and 50 are stocked, so profit is 4 min(Y, 50) - 50."""
    s = nv.Scenario(
        **{"cost": 1, "salvage": 0, "price": 4, "quantity": 50, "defects": "none"},
        **{"demand_intercept": 0, "demand_slope": 0, "goodwill_cost": 0, "impatience": "inf"},
        **{"noise": "uniform", "noise_mean": 50, "noise_sd": 100 / 12**0.5},
        charge_lost_margin=False,
    )
    run = nv.simulate(s, seasons=1_000_000)
    assert run.mean == pytest.approx(100, abs=4 * run.standard_error)
    assert run.standard_error == pytest.approx((12_500 / 3) ** 0.5 / 1000, rel=0.01)
    assert (run.quantiles[0.25], run.cvar) == pytest.approx((50, -40), abs=0.6)
    shares = run.loss_probability, run.sell_out_probability, run.fill_rate
    assert shares == pytest.approx((0.125, 0.5, 0.75), abs=0.002)


def test_a_seed_fixes_the_seasons():
    runs = [nv.simulate(nv.Scenario(), seasons=100, seed=seed) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_certain_demand_that_is_met_is_no_sell_out():
    assert (
        nv.simulate(nv.Scenario(noise_sd=0, defects="none"), seasons=10).sell_out_probability == 0
    )


@pytest.mark.parametrize(
    "bad",
    [
        {"seasons": 0},
        {"seasons": 10**9},
        {"seasons": 2.5},
        {"seed": -1},
        {"tail": 5},
        {"result": 3},
    ],
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        nv.simulate(nv.Scenario(), **bad)
