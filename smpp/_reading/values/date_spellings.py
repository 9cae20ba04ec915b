"""One written date without its clock: the day, and the time zone.

Zones are read here, since pandas and dateutil differ between versions and reverse GMT+0200.
"""

import contextlib
import datetime
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._core.support.checks import Floats
from ..table import Column
from .cell_text import MONTHS

_YEAR_LAST = re.compile(r"(\d\d?)([./ -]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[./年년 -] ?(\d\d?)[./月월 -] ?(\d\d?)[.日일]?|(\d\d)(\d\d))")
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_FILLERS = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|at|of|the)\b"
    r"|(?<=\d)(?:st|nd|rd|th)\b"
)
_AFTER_CLOCK = re.compile(
    r"(?i) ?(?:(?P<half>[ap])\.?m\b\.?|uhr|h\b)? ?(?P<zone>(?:z|[a-z]{1,4}t|utc|msk)\b)?"
    r"(?: ?(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?(?!\d))?"
    r"(?: ?[(\[].*[)\]]| (?:[a-z]{1,4}t|utc)\b)?(?P<rest>.*)"
)
_ZONES = dict(Z=0, UT=0, UTC=0, GMT=0, WET=0, WEST=1, BST=1, CET=1, CEST=2, EET=2, EEST=3, MSK=3)
_ZONES |= dict(EST=-5, EDT=-4, CST=-6, CDT=-5, MST=-7, MDT=-6, PST=-8, PDT=-7, AKST=-9, AKDT=-8)
_ZONES |= dict(HST=-10, JST=9, KST=9, AWST=8, AEST=10, AEDT=11, NZST=12, NZDT=13)
SHORT_YEAR = "a year of two digits is read as the latest one that is not in the future."


class Written(NamedTuple):
    """A cell's date, minutes ahead of UTC (NaN if unknown), and 0 for am, 1 for pm or else −1."""

    text: str
    offset: float = 0
    half: int = -1
    assumed: str = ""


def split(cell: str) -> Written:
    """The parts of a cell in which a newline stands for the clock, if it had one."""
    before, clock, after = re.sub(r'(?s)^"(.*)"$', r"\1", cell.lstrip("'=")).partition("\n")
    if not clock:
        # A date alone may have a zone too.
        zoned = re.fullmatch(r"(.*\d) ?(Z|UTC|GMT)", before)
        return Written(zoned[1] if zoned else before or "?")
    found = _AFTER_CLOCK.fullmatch(after)
    if found is None:
        return Written("?")
    zone, assumed = (found["zone"] or "Z").upper(), ""
    if found["sign"]:
        offset = int(found["sign"] + "1") * (60 * int(found["hours"]) + int(found["minutes"] or 0))
        minutes = offset if abs(offset) <= 14 * 60 else math.nan
    else:
        minutes = 60 * _ZONES.get(zone, math.nan)
        assumed = f"{zone} is read as UTC{minutes / 60:+g}." if minutes else ""
    text = re.sub(r"(?<=\d)[Tt]$", "", before).strip(" ,:_@-") + " " + found["rest"].strip(" ,")
    return Written(text.strip(), minutes, "ap".find((found["half"] or "?").lower()), assumed)


def day_comes_first(texts: Sequence[str], column: Column, first: Callable[[int], int]) -> bool:
    """The order that the dates show. `first` gives the first row that has one of the `texts`."""
    found = [(k, m) for k, text in enumerate(texts) if (m := _YEAR_LAST.fullmatch(_bare(text)))]
    day_first = [k for k, m in found if int(m[1]) > 12]
    month_first = [k for k, m in found if int(m[3]) > 12]
    if day_first and month_first:
        raise column.error(
            first(month_first[0]),
            f"has the month first, but {column.places(first(day_first[0]))} has the day first; "
            "write the dates in one way",
        )
    for k, match in () if day_first or month_first else found:
        if int(match[1]) != int(match[3]):
            raise column.error(
                first(k), "is ambiguous: day or month first? Pass dayfirst=True or dayfirst=False"
            )
    return bool(day_first)


def days(texts: Sequence[str], dayfirst: bool, assumed: set[str]) -> Floats:
    """Days since 1970-01-01, with NaN for what is no date. Adds to the notes in `assumed`."""
    found = np.full(len(texts), np.nan)
    for k, text in enumerate(texts):
        with contextlib.suppress(ValueError):
            written, month, day = _parts(_bare(text), dayfirst)
            year = int(written)
            if len(written) == 2:
                year = full_years(year, month, day)
                assumed.add(SHORT_YEAR)
            found[k] = (datetime.date(year, month, day) - datetime.date(1970, 1, 1)).days
    return found


def full_years(year: Any, month: Any, day: Any) -> Any:
    """The latest years that end in those two digits and put the dates in the past."""
    # It is already tomorrow somewhere.
    latest = datetime.date.today() + datetime.timedelta(days=1)
    year = year + latest.year // 100 * 100
    return year - 100 * (year * 10_000 + month * 100 + day > int(f"{latest:%Y%m%d}"))


def month_number(word: str) -> int:
    """The number of a month from its English name, or three letters or more of it."""
    word = word.lower().rstrip(".")
    month = MONTHS.index(word[:3])
    if not _MONTH_NAMES.split()[month].startswith(word):
        raise ValueError(word)
    return month + 1


def _bare(text: str) -> str:
    return " ".join(_FILLERS.sub("", text.lower()).split()).strip(" ,")


def _parts(text: str, dayfirst: bool) -> tuple[str, int, int]:
    """The year as written, the month and the day."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, match.groups())
        return year, int(month), int(day)
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[3]) if dayfirst else (match[3], match[1])
        return match[4], int(month), int(day)
    if match := re.fullmatch(r"(\d{4})[/m-](\d\d?)|(\d\d?)[/-](\d{4})", text):
        return match[1] or match[4], int(match[2] or match[3]), 1
    if match := re.fullmatch(r"(\d{4})[ -]?q([1-4])|q([1-4])[ -]?(\d{4})", text):
        return match[1] or match[4], 3 * int(match[2] or match[3]) - 2, 1
    if re.fullmatch(r"\d{4}", text):
        return text, 1, 1
    [name], numbers = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return numbers[0], month_number(name), 1
    day, year = sorted(numbers, key=lambda number: len(number) == 4)
    if len(year) not in (2, 4):
        raise ValueError(text)
    return year, month_number(name), int(day)
