"""What notebooks and the build agree on."""

import math

from ..model.scenario import Scenario

MEDIA_TYPE = "application/vnd.newsvendor+json"
PARAMETERS_HEADING = "# Parameters"
"""The first line of a notebook's parameter cell, and of the cell that papermill injects."""
SOURCES = {
    "published": "published model",
    "corrected": "corrected model",
    "both": "published and corrected models",
    "simulated": "simulated",
    "given": "assumption",
}


def parameter_cell(scenario: Scenario) -> str:
    """The source of a parameter cell that holds this scenario."""

    def literal(value: object) -> str:
        if value == math.inf:
            return 'float("inf")'
        return f'"{value}"' if isinstance(value, str) else repr(value).removesuffix(".0")

    lines = [f"{name} = {literal(value)}" for name, value in scenario.to_dict().items()]
    return "\n".join([PARAMETERS_HEADING, *lines])
