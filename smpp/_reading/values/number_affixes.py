"""What may stand around a number's digits: a sign, a currency, a percent sign, or K, M and B."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._core.support.checks import Floats
from ..table import Column, Mask

_CODES = "USD EUR GBP JPY CHF CAD AUD NZD CNY INR BRL MXN DKK SEK NOK PLN CZK HUF ZAR HKD SGD KRW"
_CURRENCY = re.compile(
    rf"(?:US|NZ|HK|AU|CA|[RACS])?\$|[€£¥₹₩₽₺]|\b(?:{_CODES.replace(' ', '|')}|zł|Kč)\b"
    r"|\b(?:[Kk]r|Rs|Fr)\b\.?"
)
_SIGNS = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹", "kr.": "kr"}
WITH_DECIMAL_POINT = frozenset("$£¥₹")  # Their countries do not write a decimal comma.
_POWERS = {"K": 3, "k": 3, "M": 6, "B": 9, "bn": 9, "Bn": 9, "Mio": 6, "Mio.": 6, "Mrd.": 9}
_POWERS |= {"thousand": 3, "million": 6, "billion": 9, "%": -2, "": 0}
# Without a currency, these are metres, millimetres or bytes.
_MONEY_POWERS = {"m": 6, "mn": 6, "MM": 6, "b": 9}
# What a laboratory writes for a value beyond its limit of detection.
CENSORED = re.compile(r"(?i)[<>≤≥].*|n\.?d\.?|[bl]\.?d\.?l?\.?|lo[dqr]|trace|not detected")
# Such cells hold a value, so to leave them out would bias the mean.
_REMEDIES = {
    CENSORED.pattern: "it is beyond a detection limit. Replace it by a value, such as half of a "
    "lower limit; leaving such rows out would bias the mean",
    r"(?i)[+-]?(inf|infinity|∞)": "it is not a finite number",
    r".*\d *(°(?![CF])|[º′]).*|[\d. :]+[NSEW]|[NSEW][\d. :]+": "write it in decimal degrees, "
    "negative to the south and west",
    r"(\d+ days?,? )?\d+:\d\d(:[\d.]+)?": "write a duration as a number of hours, and give a time "
    "of day its date",
    r"[-+]?[\d.,]+ ?[^-\d.,/: ]\S*": "write the column in one unit, and leave the unit out",
    r"(?s)(?=.*[1-9])\d+[-/. ]+\w+[-/. ]+\d\d.*": "write a date as 2024-01-31 14:30",
    r"(?s).*[1-9].*": "correct it",
}


class Affix(NamedTuple):
    """A number is its digits times the sign times ten to the power."""

    sign: int
    power: int
    currency: str


def read(before: str, after: str, ends_in_mark: bool) -> Affix | None:
    """What the text on either side of the digits means, or None if they are then no number."""
    # A spreadsheet's guard against reformatting is ="12" or '12.
    text = (before.lstrip("'=") + "\n" + after).replace("–", "-")
    text = text[1:-1] if text[0] == text[-1] == '"' else text
    currencies = {_SIGNS.get(found, found) for found in _CURRENCY.findall(text)}
    before, after = _CURRENCY.sub("", text).replace(" ", "").split("\n")
    if ends_in_mark and after in ("-", "--"):
        after = ""  # "12,-" is twelve and no cents.
    sign = 1
    if before == "(" and ")" in after:
        sign, before, after = -1, "", after.replace(")", "", 1)
    elif before in ("-", "+"):
        sign, before = (-1 if before == "-" else 1), ""
    elif after.endswith("-") or after.startswith("-"):
        sign, after = -1, after.replace("-", "", 1)
    power = (_POWERS | _MONEY_POWERS if currencies else _POWERS).get(after)
    if before or power is None or len(currencies) > 1:
        return None
    return Affix(sign, power, "".join(currencies))


def refuse_unread(column: Column, rows: Mask, problem: str) -> None:
    """Raise the error for the first of the `rows`, with a remedy that suits its cell."""
    for pattern, remedy in _REMEDIES.items():
        if rows.any() and re.fullmatch(pattern, column.cell(int(rows.argmax()))):
            column.refuse(rows, f"{problem}; {remedy}")
    column.refuse_code(rows, problem)


def require_one_unit(column: Column, affixes: Sequence[Affix], index: Any, zero: Mask) -> None:
    """Refuse a column that mixes units. Row k has `affixes[index[k]]`; a `zero` needs no unit."""

    def example(rows: Mask) -> str:
        k = int(rows.argmax())
        return f"{column.cell(k)!r} at {column.places(k)}"

    def having(flags: list[bool]) -> Mask:
        return np.array([*flags, False])[index] & ~zero

    currencies = dict.fromkeys(affix.currency for affix in affixes if affix.currency)
    users = [having([affix.currency == x for affix in affixes]) for x in currencies]
    examples = [example(rows) for rows in users if rows.any()]
    if len(examples) > 1:
        raise ValueError(
            f"column {column.name!r} mixes currencies: {', '.join(examples)}; convert them to one"
        )
    percent = having([affix.power < 0 for affix in affixes])
    other = having([affix.power >= 0 for affix in affixes])
    if column.values is not None and not other.any():
        other = np.nan_to_num(column.values) != 0
    if percent.any() and other.any():
        raise ValueError(
            f"column {column.name!r} has a percent sign on only some cells: {example(percent)}, "
            f"but {example(other)}; write them all in one way"
        )


def applied(values: Floats, affixes: Sequence[Affix], index: np.ndarray) -> Floats:
    """The values with their signs and powers. An `index` of −1 stands for no affix."""
    signs = np.array([affix.sign for affix in affixes] + [1])[index]
    powers = np.array([affix.power for affix in affixes] + [0])[index]
    scaled = np.where(powers < 0, values / 100, values * 10.0**powers)
    # 4.35 times a million falls just short of 4,350,000.
    whole = np.round(scaled)
    return signs * np.where((powers > 0) & np.isclose(scaled, whole, 1e-15, 0), whole, scaled)
