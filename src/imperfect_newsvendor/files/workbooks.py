"""Rows from and to xlsx workbooks."""

import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.utils.escape import unescape

MOST_ROWS = 1_048_576
MOST_UNPACKED_BYTES = 1_000_000_000
_MOST_CHARACTERS = 32_767
_DAMAGE = (zipfile.BadZipFile, KeyError, ParseError, OSError, EOFError)


def _open(path: Path, stack: ExitStack, values: bool) -> Any:
    file = stack.enter_context(path.open("rb"))
    return stack.enter_context(
        closing(openpyxl.load_workbook(file, read_only=True, data_only=values))
    )


def sheet_names(path: Path) -> list[str]:
    """The worksheets, visible ones first."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(item.file_size for item in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise ValueError(f"{path} unpacks to over the limit of 1 GB. Save it as CSV.")
        with ExitStack() as stack:
            sheets = _open(path, stack, values=False).worksheets
            return [s.title for s in sorted(sheets, key=lambda s: s.sheet_state != "visible")]
    except _DAMAGE:
        raise ValueError(f"{path} is not a readable xlsx workbook.") from None


def read_rows(path: Path, name: str) -> Iterator[list[Any]]:
    """Each row's values, with "" for an empty cell.

    A formula gives its saved result. One that was never calculated gives its own text, so that
    it cannot pass for an empty cell.
    """
    with ExitStack() as stack:

        def rows(values: bool) -> Iterator[Any]:
            sheet = _open(path, stack, values)[name]
            sheet.reset_dimensions()  # some programs record a wrong size
            yield from sheet.iter_rows()

        results = None
        try:
            for index, row in enumerate(rows(values=False)):
                if results is None and any(cell.data_type == "f" for cell in row):
                    results = islice(rows(values=True), index, None)
                saved = row if results is None else next(results)
                yield [_value(cell, result) for cell, result in zip(row, saved, strict=True)]
        except _DAMAGE:
            raise ValueError(f"{path} is damaged: its sheet {name!r} cannot be read.") from None


def _value(cell: Any, saved: Any) -> Any:
    value = saved.value
    if value is None:
        uncalculated = cell.data_type == "f" and saved.data_type != "str"
        return str(getattr(cell.value, "text", cell.value)) if uncalculated else ""
    if type(value) is int and len(cell.number_format) > 1 and not cell.number_format.strip("0"):
        return f"{value:0{len(cell.number_format)}d}"  # a code such as 007
    return unescape(value) if isinstance(value, str) else value


def write_rows(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """Write one worksheet, in which no text becomes a formula or a number."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if value == "":
            return None
        if isinstance(value, float) and abs(value) == float("inf"):
            value = str(value)
        if not isinstance(value, str):
            return value
        value = ILLEGAL_CHARACTERS_RE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
        if len(value) > _MOST_CHARACTERS:
            raise ValueError(f"A cell has over {_MOST_CHARACTERS:,} characters. Write CSV instead.")
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            text.quotePrefix = True  # still text after someone edits the cell
        return text

    try:
        for count, row in enumerate(rows, 1):
            if count > MOST_ROWS:
                raise ValueError(f"A worksheet holds {MOST_ROWS:,} rows. Write CSV instead.")
            sheet.append([cell(value) for value in row])
    except BaseException:
        sheet.close()
        raise
    book.save(path)
