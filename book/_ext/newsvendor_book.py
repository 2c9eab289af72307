"""The book's own Sphinx extension."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx


def keep_equation_numbers(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx wraps maths of several lines in `split`, where the paper's numbers cannot stand."""
    for block in doctree.findall(nodes.math_block):
        if not block.get("nowrap"):
            block["nowrap"] = True
            block[:] = [nodes.Text(f"\\[{block.astext()}\\]")]


def setup(app: Sphinx) -> dict[str, bool]:
    if not Path(app.srcdir, "index.md").exists():
        raise SystemExit(
            "This book's notebooks run through papermill first. "
            "Build it with `make book` or `newsvendor build`."
        )
    app.connect("doctree-read", keep_equation_numbers)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
