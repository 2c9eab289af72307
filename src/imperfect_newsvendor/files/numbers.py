"""Numbers as spreadsheets display them: 5%, $49.50, 1,200.00 or 1.200,00."""

import math
import re
from collections.abc import Callable
from decimal import Decimal

_CURRENCY = re.compile(r"(?:[A-Z]{1,2})?[$€£¥₹₩₽₺]|USD|EUR|GBP|CHF|INR|JPY")
_GAP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_EXPONENT = r"(?:[eE][+-]?\d{1,4})?"
_FORMS = {
    ".": re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:,\d{{2,3}})*,\d{{3}}|\d+)(?:\.\d*)?|\.\d+){_EXPONENT}"
    ),
    ",": re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:\.\d{{3}})+|\d+)(?:,\d*)?|,\d+){_EXPONENT}"),
}
_OTHER = {".": ",", ",": "."}


def readings(text: str) -> dict[str, float]:
    """What the text means with a decimal point, and with a decimal comma, where it is valid.

    >>> readings("$1,200.50"), readings("1,200"), readings("2,5 %")
    ({'.': 1200.5}, {'.': 1200.0, ',': 1.2}, {',': 0.025})
    """
    bare = _CURRENCY.sub("", text.replace("−", "-"), count=1).strip().removeprefix("'")
    if bare.startswith("(") and bare.endswith(")"):  # an accountant's minus
        bare = "-" + bare[1:-1].strip()
    power = -2 if bare.endswith("%") else 0
    bare = re.sub(r"^([+-])\s+", r"\1", _GAP.sub("", bare.removesuffix("%").strip()))
    if bare.lower() in ("inf", "+inf", ".inf", "infinity", "∞"):
        return dict.fromkeys(_FORMS, math.inf)
    found = {
        mark: float(Decimal(bare.replace(_OTHER[mark], "").replace(mark, ".")).scaleb(power))
        for mark, form in _FORMS.items()
        if len(bare) < 400 and form.fullmatch(bare)
    }
    if power and len(set(found.values())) > 1:  # nobody groups the thousands of a percentage
        return {mark: value for mark, value in found.items() if mark in bare}
    return found


def read_number(text: str, decimal_mark: Callable[[], str | None]) -> float:
    """Read one cell. `decimal_mark` is asked only if the text could mean two numbers."""
    found = readings(text)
    if not found:
        raise ValueError(f"{text[:60]!r} is not a number")
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if mark := decimal_mark():
        return found[mark]
    raise ValueError(
        f"{text!r} could be {found['.']:g} or {found[',']:g}, and the file does not show which; "
        "give --decimal point or --decimal comma"
    )
