"""Computed remarks and comparisons that stand beside the paper's tables."""

import pandas as pd

from ..model.result import Result, number
from ..model.scenario import Scenario
from ..paper import tables
from ..paper.published import OutsidePaper, check_covered
from .notebook import say, show_table
from .tables import NAMES


def say_coverage(scenario: Scenario) -> None:
    """Say so if the scenario is not one of the paper's cases."""
    try:
        check_covered(scenario)
    except OutsidePaper as reason:
        say(
            f"> **Your scenario lies outside the published model.** {reason} Each table and figure "
            "here has the defects that its caption names, and "
            "[your own scenario](optimum.ipynb) is solved separately."
        )


def say_case(case: Scenario) -> None:
    """Put one of Tables 1–3 into words, if it has an answer."""
    if isinstance(r := tables.answer(case, "published"), Result):
        say(
            f"The published model orders {number(r.quantity)} units and sells at "
            f"{number(r.price)}. It reports a profit of {number(r.profit)}; that policy really "
            f"earns {number(tables.earned(case, r))}."
        )


def say_trend(table: int, scenario: Scenario, model: str = "published") -> None:
    """Say how the order, the markup and the profit differ between a table's ends."""
    rows = tables.compute(table, scenario, model).dropna(subset="profit")
    if len(rows) < 2:
        return
    moves = []
    for name, words in ("quantity", "order"), ("markup", "markup"), ("profit", "profit"):
        first, last = rows[name].iloc[0], rows[name].iloc[-1]
        verb = "rises" if last > first else "falls"
        same = number(first) == number(last)
        move = (
            f"stays at {number(first)}"
            if same
            else f"{verb} from {number(first)} to {number(last)}"
        )
        moves.append(f"the {words} {move}")
    say(f"Down the table, in the {model} model, {moves[0]}, {moves[1]}, and {moves[2]}.")


def show_blind_policy(scenario: Scenario, model: str) -> None:
    """Show what the perfect-stock policy loses on lots with defects."""
    data = tables.ignoring_defects(scenario, model)
    headers = ["Defects", "Extra order (%)", "Best profit", "Ignoring defects", "Loss (%)", "error"]
    caption = "How much more to order than for perfect stock, and the profit lost by not doing so."
    shown = data.set_axis(headers, axis="columns")
    show_table(shown, f"Ignoring defects, as {model}", caption, model, data=data)


def side_by_side(card: pd.DataFrame) -> pd.DataFrame:
    """Rows of the scorecard for reading: computed numbers get one more digit than printed ones."""
    places = card["printed"].str.partition(".")[2].str.len() + 1
    return pd.DataFrame(
        {
            "Table": card["table"],
            "Row": card["value"],
            "Result": [NAMES[name][0] for name in card["measure"]],
            "Printed": card["printed"],
            "Computed": [f"{x:.{n}f}" for x, n in zip(card["computed"], places, strict=True)],
        }
    )


def as_printed(card: pd.DataFrame) -> pd.DataFrame:
    """One table's scorecard in the paper's layout, each printed number above the computed one."""
    pairs, crosses = side_by_side(card), card["reproduced"].map({True: "", False: "✗ "})
    cells = card.assign(text=crosses + pairs["Printed"] + "\n" + pairs["Computed"])
    grid = cells.pivot(index="value", columns="measure", values="text")
    grid = grid[[name for name in NAMES if name in grid]].reset_index(names="Row")
    return grid.dropna(axis="columns")
