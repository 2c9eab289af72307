"""An executed notebook as a page of the book, with the files that the page offers."""

import html
import re
import sys
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from ..report.bundle import MEDIA_TYPE, SOURCES
from .running import BuildError
from .sources import Repository

_SET_UP = {"set-up", "parameters"}
_LINK = re.compile(r"\]\((?:\.\./book/)?([\w/-]+)\.(?:ipynb|md)(#[\w-]+)?\)")
_NUMBERED = re.compile(r"(Corrected )?((?:Table|Figure) \d+)")

Cell = Any


def _fence(text: str, opening: str, mark: str = "`") -> str:
    """A fenced block that nothing in the text can close."""
    fence = mark * max([3, *(len(run) + 1 for run in re.findall(f"{mark}+", text))])
    return f"{fence}{opening}\n{text}\n{fence}"


def raw(markup: str) -> str:
    """HTML as a block of MyST."""
    return _fence(markup, "{raw} html")


def _folded(summary: str, kind: str, body: str) -> str:
    opening = f'<details class="{kind}"><summary>{summary}</summary>'
    return "\n\n".join([raw(opening), body, raw("</details>")])


def _prose(text: str) -> str:
    """Links between notebooks, and from them to the book's pages, as links between pages."""
    return _LINK.sub(lambda link: f"]({link[1]}.md{link[2] or ''})", text)


def _role(cell: Cell) -> str:
    tags = set(cell.metadata.get("tags", ()))
    return "set-up" if tags & _SET_UP else next(iter(tags & {"exercise", "solution"}), "")


@dataclass
class Page:
    """A notebook's page. `render` also gathers its `files` and the text that it `shared`."""

    name: str
    notebook: Any
    repository: Repository
    files: dict[str, str] = field(default_factory=dict)
    shared: dict[str, str] = field(default_factory=dict)

    def render(self) -> str:
        """The page in MyST Markdown."""
        blocks = []
        for role, group in groupby(self.notebook.cells, _role):
            cells = list(group)
            if role == "set-up":
                code = "\n\n".join(cell.source for cell in cells)
                blocks.append(_folded("Imports and parameters", "nv-code", _fence(code, "python")))
                blocks += [self._outputs(cell) for cell in cells]
                continue
            body = "\n\n".join(filter(None, map(self._cell, cells)))
            if role == "exercise":
                heading, _, body = body.partition("\n")
                body = f":class: nv-exercise\n\n{body}"
                blocks.append(_fence(body, f"{{admonition}} {heading.replace('**', '')}", ":"))
            elif role == "solution":
                body = body.removeprefix("**Solution.**").strip()
                blocks.append(_folded("Solution", "nv-solution", body))
            else:
                blocks.append(body)
        title, _, rest = "\n\n".join(filter(None, blocks)).partition("\n")
        return f"{title}\n\n{self._buttons()}\n{rest}\n"

    def _buttons(self) -> str:
        links = [f'<a href="notebooks/{self.name}.ipynb" download>Download this notebook</a>']
        for service, address in self.repository.launch_links(self.name).items():
            links.append(f'<a href="{html.escape(address)}">Open in {service}</a>')
        return raw(f'<p class="nv-buttons">{" ".join(links)}</p>')

    def _cell(self, cell: Cell) -> str:
        if cell.cell_type != "code":
            return _prose(cell.source)
        code = _fence(cell.source, "python")
        if cell.source.startswith(("say(", "share(")) or "prose" in cell.metadata.get("tags", ()):
            code = ""
        elif not self._shows(cell):
            code = _folded("Code", "nv-code", code)
        return "\n\n".join(filter(None, [code, self._outputs(cell)]))

    def _shows(self, cell: Cell) -> bool:
        """Whether code stands unfolded. Outside a solution, drawing code does not."""
        lays_out = "show_figure(" in cell.source or "show_table(" in cell.source
        teaches = self.notebook.metadata.get("newsvendor", {}).get("show_code", False)
        return bool(teaches) and (not lays_out or _role(cell) == "solution")

    def _outputs(self, cell: Cell) -> str:
        blocks, outputs = [], iter(_joined_streams(cell.get("outputs", ())))
        for output in outputs:
            data = output.get("data", {})
            own = data.get(MEDIA_TYPE, {})
            if "shared" in own:
                self.shared |= own["shared"]
            elif "exhibit" in own:
                blocks.append(self._exhibit(own["exhibit"], next(outputs)["data"]))
            elif "text/markdown" in data:
                blocks.append(_prose(data["text/markdown"]))
            elif "text/latex" in data:
                blocks.append(f"$$\n{data['text/latex'].strip('$')}\n$$")
            elif "text/html" in data:
                blocks.append(raw(f'<div class="nv-table">{data["text/html"]}</div>'))
            elif "image/png" in data:
                picture = f"data:image/png;base64,{data['image/png'].strip()}"
                blocks.append(raw(f'<img src="{picture}" alt="Output of the code above">'))
            elif output.get("name") == "stderr":  # for whoever builds, not for readers
                print(f"{self.name}.ipynb: {output['text']}", file=sys.stderr)
            else:
                text = output.get("text") or data.get("text/plain", "")
                blocks.append(raw(f'<pre class="nv-output">{html.escape(text.rstrip())}</pre>'))
        return "\n\n".join(blocks)

    def _exhibit(self, exhibit: dict[str, str], content: dict[str, Any]) -> str:
        name, source = exhibit["name"], exhibit["source"]
        if f"data/{name}.csv" in self.files:
            raise BuildError(f"{self.name}.ipynb has two exhibits titled {exhibit['title']!r}.")
        self.files[f"data/{name}.csv"] = exhibit["csv"]
        targets = {"Notebook": f"notebooks/{self.name}.ipynb", "CSV": f"data/{name}.csv"}
        if content[MEDIA_TYPE]["part"] == "figure":
            targets["SVG"] = path = f"figures/{name}.svg"
            self.files[path] = content["image/svg+xml"]
            alt = html.escape(content["text/plain"])
            body = f'<a href="{path}"><img class="dark-light" src="{path}" alt="{alt}"></a>'
        else:
            body = content["text/html"]
        links = [f'<a href="{path}" download>{text}</a>' for text, path in targets.items()]
        if numbered := _NUMBERED.fullmatch(exhibit["title"]):
            twin = name.removeprefix("corrected-") if numbered[1] else f"corrected-{name}"
            links.append(f"[{'Published' if numbered[1] else 'Corrected'} {numbered[2]}](#{twin})")
        badge = f'<span class="nv-badge nv-{source}">{SOURCES[source]}</span>'
        parts = [
            f"**{exhibit['title']}** {badge} {_prose(exhibit['caption'])}",
            raw(body),
            _fence(" · ".join(links), "{div} nv-links", ":"),
        ]
        return f"({name})=\n" + _fence("\n\n".join(parts), "{div} nv-exhibit", ":")


def _joined_streams(outputs: Any) -> list[Any]:
    """The outputs, with printed text in one piece however the kernel split it."""
    joined: list[Any] = []
    for stream, group in groupby(outputs, lambda output: output.get("name")):
        if stream:
            joined.append({"name": stream, "text": "".join(output["text"] for output in group)})
        else:
            joined += group
    return joined
