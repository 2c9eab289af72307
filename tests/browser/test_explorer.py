import json
import math
from pathlib import Path

import pytest
from playwright.sync_api import expect
from scenarios import draw

import imperfect_newsvendor as nv
from imperfect_newsvendor.model.parameters import NUMERIC
from imperfect_newsvendor.model.result import Result
from imperfect_newsvendor.paper.tables import answer

pytestmark = pytest.mark.site

FILL_AND_READ = """(values) => {
    for (const [name, value] of Object.entries(values)) {
        const field = document.querySelector(`#nv-explorer :is(input, select)[name="${name}"]`);
        if (field.type === "checkbox") field.checked = value;
        else field.value = value;
    }
    document.querySelector('input[name="cost"]').dispatchEvent(new Event("input", {bubbles: true}));
    const read = (name) => document.querySelector(`output[name=${name}]`).value;
    return [read("profit"), read("published_profit")];
}"""


@pytest.fixture
def address(paper_site):
    return (paper_site / "explorer.html").as_uri()


@pytest.fixture
def tab(new_tab, address):
    tab = new_tab()
    tab.goto(address)
    return tab


def field(tab, name):
    return tab.locator(f'input[name="{name}"]')


def shown(tab, name="profit"):
    return float(tab.locator(f'output[name="{name}"]').inner_text().replace(",", ""))


def scenarios():
    for seed in range(100):
        for defects in "exponential", "normal", "none":
            s = draw(seed, "exponential", defects, extreme=seed % 4 > 0)
            s = s.replace(defect_refund=1, charge_lost_margin=True) if seed % 2 == 0 else s
            fixed = [{"markup": 1.8}, {"quantity": s.demand_intercept / 2}, *[{}] * 5]
            yield s.replace(**fixed[seed % 7])
    cases = json.loads((Path(__file__).parents[1] / "data/corrected.json").read_text())
    yield from (nv.Scenario(**c["parameters"]) for c in cases if "noise" not in c["parameters"])


def test_profit_matches_the_library_across_the_valid_range(tab):
    solved_as_published = 0
    for s in scenarios():
        values = {k: v for k, v in s.to_dict().items() if k not in ("noise", "noise_sd")}
        values |= {k: "" if v is None else repr(v) for k, v in values.items() if k in NUMERIC}
        texts = tab.evaluate(FILL_AND_READ, values)
        corrected, published = (math.nan if t == "–" else float(t.replace(",", "")) for t in texts)
        rounding = 1e-12 * s.cost * s.demand_intercept
        assert corrected == pytest.approx(nv.solve(s).profit, rel=1e-5, abs=rounding), s
        paper = answer(s, "published")
        expected = paper.profit if isinstance(paper, Result) else math.nan
        assert published == pytest.approx(expected, rel=1e-5, nan_ok=True), s
        solved_as_published += isinstance(paper, Result)
    assert solved_as_published > 50


def test_a_slider_works_by_keyboard_and_a_typed_value_may_pass_it(tab):
    tab.get_by_label("Salvage, slider").press("ArrowLeft")
    expect(field(tab, "salvage")).to_have_value("49")
    assert shown(tab) == pytest.approx(nv.solve(nv.Scenario(salvage=49)).profit)
    field(tab, "salvage").fill("-900")
    field(tab, "salvage").press("Tab")
    assert shown(tab) == pytest.approx(nv.solve(nv.Scenario(salvage=-900)).profit)
    assert tab.evaluate(
        "[...document.querySelectorAll('#nv-explorer :is(input, select)')]"
        ".every((e) => e.labels.length || e.ariaLabel)"
    )


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("salvage", "100", "below cost"),
        ("cost", "", "above 0"),
        ("defect_rate", "20", "0.2 or 20%"),
        ("demand_slope", "50", "Fix price"),
    ],
)
def test_bad_input_gets_a_message_and_no_stale_result(tab, name, text, words):
    field(tab, name).fill(text)
    expect(tab.locator(f"#nv-{name}-message")).to_contain_text(words)
    assert set(tab.locator("#nv-explorer table output").all_inner_texts()) == {"–"}
    expect(tab.locator("#nv-map")).to_be_hidden()
    expect(tab.locator("#nv-sources")).to_be_empty()
    expect(tab.get_by_text("Download parameters")).to_be_disabled()


def test_the_address_and_the_download_hold_the_state(tab, new_tab, cli, tmp_path):
    field(tab, "impatience").fill("inf")
    field(tab, "defect_rate").fill("5%")
    field(tab, "charge_lost_margin").uncheck()
    tab.locator('select[name="defects"]').select_option("normal")
    other = new_tab(390)
    other.goto(tab.url)
    assert shown(other) == shown(tab)

    with other.expect_download() as download:
        other.get_by_text("Download parameters").click()
    download.value.save_as(path := tmp_path / "parameters.yml")
    assert json.loads(cli("solve", path, "--json").out)["profit"] == pytest.approx(shown(tab))


def test_text_from_the_address_stays_text(tab, address):
    markup = "<img src=x onerror=document.title=1>"
    tab.goto(f"{address}?salvage={markup}&defects={markup}&%3Cimg%3E=1&__proto__=1")
    expect(field(tab, "salvage")).to_have_value(markup)
    expect(tab.locator("#nv-defects-message")).to_contain_text(markup)
    expect(tab.locator("#nv-notice")).to_contain_text("<img>, __proto__")
    expect(tab.locator("article img")).to_have_count(0)


def test_a_policy_is_played_against_the_optimum(tab):
    tab.evaluate(
        "() => { let x = 1; Math.random = () => (x = (x * 48271) % 2147483647) / 2147483647; }"
    )
    for name, text in ("try_quantity", "723.11"), ("try_price", "261.258"), ("seasons", "100000"):
        field(tab, name).fill(text)
    tab.get_by_text("Play seasons").click()
    verdict = tab.locator('output[name="verdict"]')
    expect(verdict).to_contain_text("In the long run you would average 58,847")
    mean = float(verdict.inner_text().split("You averaged ")[1].split(", ")[0].replace(",", ""))
    assert mean == pytest.approx(58_847, abs=4 * 153)  # four standard errors
    field(tab, "cost").fill("90")
    expect(verdict).to_be_empty()


def test_it_starts_from_the_builds_parameters(new_tab, bakery_site, bicycle_site):
    tab = new_tab()
    tab.goto((bakery_site / "explorer.html").as_uri())
    expect(field(tab, "cost")).to_have_value("0.12")
    tab.goto((bicycle_site / "explorer.html").as_uri())
    expect(tab.locator("#nv-notice")).to_contain_text("beyond the explorer")
