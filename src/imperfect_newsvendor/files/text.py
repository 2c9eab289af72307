"""Text files as people save them, and output that is whole or absent."""

import codecs
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What UTF-8's accents, quotes and euro sign look like when read as Windows-1252.
_MISREAD_UTF8 = re.compile("[ÂÃ][\xa0-\xbf]|â[€‚]")


def check_size(path: Path, most_bytes: int) -> None:
    """Refuse what is missing, is not a file, or is too large."""
    if not path.is_file():
        raise ValueError(f"{path} {'is not a file' if path.exists() else 'does not exist'}.")
    if (size := path.stat().st_size) > most_bytes:
        raise ValueError(f"{path} is {size / 1e6:,.1f} MB; the limit is {most_bytes / 1e6:,g} MB.")


def inspect_text(path: Path) -> tuple[str, int]:
    """A file's encoding, and its number of lines.

    A byte-order mark decides. Without one, zero bytes mean UTF-16, and what is not UTF-8 is
    Windows-1252.
    """
    with path.open("rb") as file:
        head = file.read(4096)
    candidates = [encoding for mark, encoding in _MARKS if head.startswith(mark)][:1]
    if not candidates and head.count(0) > len(head) / 4:
        candidates = ["utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"]
    for encoding in candidates or ["utf-8", "cp1252"]:
        lines = 1
        with suppress(UnicodeError), path.open(encoding=encoding) as text:
            while block := text.read(1 << 20):
                if "\0" in block:
                    raise UnicodeError
                if encoding == "cp1252" and (mixed := _MISREAD_UTF8.search(block)):
                    line = lines + block.count("\n", 0, mixed.start())
                    raise ValueError(
                        f"{path} mixes two encodings: line {line} is UTF-8, and some other is not. "
                        "Save it as UTF-8."
                    )
                lines += block.count("\n")
            return encoding, lines
    raise ValueError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def check_output(path: Path, *inputs: Path | None) -> None:
    """Refuse an output that would replace an input, or that cannot be a file."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder; give the output a file name.")
    if not path.parent.is_dir():
        raise ValueError(f"The folder {path.parent} does not exist.")
    if path.exists() and any(source and source.samefile(path) for source in inputs):
        raise ValueError(f"{path} is the input; write the output to another file.")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A temporary file that replaces `path` if the block succeeds, and is removed if not."""
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        yield path
        return
    path = path.resolve()
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
