"""The ways of writing a day and a time zone. `date_columns` has taken the time of day out.

Zones are read here, since pandas and dateutil differ between versions and reverse GMT+0200.
"""

import datetime
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..table import Column

_YEAR_LAST = re.compile(r"(\d\d?)([./ -]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[./年년 -] ?(\d\d?)[./月월 -] ?(\d\d?)[.日일]?|(\d\d)(\d\d))")
_MONTHS = "january february march april may june july august september october november december"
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
    """What a cell says beside its time of day."""

    date: str
    offset: float = 0  # Minutes ahead of UTC; NaN if the zone is unknown.
    half: str = ""  # "a" for am, and "p" for pm.
    note: str = ""


def split(cell: str) -> Written:
    """The parts of a cell in which a newline stands for the time of day, if it had one."""
    before, clock, after = re.sub(r'(?s)^"(.*)"$', r"\1", cell.lstrip("'=")).partition("\n")
    if not clock:
        # A date alone may have a zone too.
        zoned = re.fullmatch(r"(.*\d) ?(Z|UTC|GMT)", before)
        return Written(_bare(zoned[1] if zoned else before) or "no date")
    found = _AFTER_CLOCK.fullmatch(after)
    if found is None:
        return Written("no date")
    zone, note = (found["zone"] or "Z").upper(), ""
    if found["sign"]:
        size = 60 * int(found["hours"]) + int(found["minutes"] or 0)
        offset = math.nan if size > 14 * 60 else -size if found["sign"] == "-" else size
    else:
        offset = 60 * _ZONES.get(zone, math.nan)
        note = f"{zone} is read as UTC{offset / 60:+g}." if offset else ""
    date = re.sub(r"(?<=\d)[Tt]$", "", before).strip(" ,:_@-") + " " + found["rest"].strip(" ,")
    return Written(_bare(date) or date.strip(), offset, (found["half"] or "").lower(), note)


def field_order(dates: Sequence[str], index: np.ndarray, column: Column, dayfirst: Any) -> str:
    """Whether dates are "dmy", "mdy" or "ymd". Row k of the column has `dates[index[k]]`."""
    matches = [_YEAR_LAST.fullmatch(date) for date in dates]
    # The last pair is for the index −1, of an empty cell.
    first, second = np.array([(int(x[1]), int(x[3])) if x else (0, 0) for x in [*matches, None]]).T
    day_first, month_first = first > 12, second > 12
    order = "dmy" if dayfirst or (dayfirst is None and day_first.any()) else "mdy"
    if not dayfirst and _may_start_with_year(dates, order):
        if dayfirst is None:
            column.refuse(
                index >= 0,
                "may have the year first. Pass dayfirst=False if so, or dayfirst=True for the day",
            )
        return "ymd"
    if dayfirst is None and day_first.any() and month_first.any():
        other = column.places(int(day_first[index].argmax()))
        problem = f"has the month first, but {other} has the day first; write the dates in one way"
        column.refuse(month_first[index], problem)
    if dayfirst is None and not (day_first | month_first).any() and (first != second).any():
        problem = "is ambiguous: day or month first? Pass dayfirst=True or dayfirst=False"
        column.refuse((first != second)[index], problem)
    return order


def _may_start_with_year(dates: Sequence[str], order: str) -> bool:
    """Whether dates such as 21-01-13 make more sense with the year first than in that `order`."""
    if not dates or not all(re.fullmatch(r"\d\d\D\d\d?\D\d\d", date) for date in dates):
        return False
    first, last = (np.array([day_number(x, y, set()) for x in dates]) for y in ("ymd", order))
    if np.isnan(first).any() or np.isnan(last).any():
        return not np.isnan(first).any()
    # Days taken for years put the dates out of order, or scatter them over decades.
    first_sorted, last_sorted = (len(set(np.sign(np.diff(days)))) == 1 for days in (first, last))
    scattered = np.ptp(last) > max(2 * np.ptp(first), 3650)
    if last_sorted:
        return first_sorted and scattered and "-" in dates[0]
    return scattered or (first_sorted and len(dates) > 7)


def day_number(date: str, order: str, notes: set[str]) -> float:
    """Days since 1970-01-01, or NaN for what is no date. An assumption is added to the `notes`."""
    try:
        written, month, day = _parts(date, order)
        year = int(written)
        if len(written) == 2:
            year = full_years(year, month, day)
            notes.add(SHORT_YEAR)
        return (datetime.date(year, month, day) - datetime.date(1970, 1, 1)).days
    except ValueError:
        return math.nan


def full_years(year: Any, month: Any, day: Any) -> Any:
    """The latest years that end in those two digits and put the dates in the past."""
    # It is already tomorrow somewhere.
    latest = datetime.date.today() + datetime.timedelta(days=1)
    year = year + latest.year // 100 * 100
    in_future = year * 10_000 + month * 100 + day > int(f"{latest:%Y%m%d}")
    return year - 100 * in_future


def month_number(word: str) -> float:
    """The number of a month from its English name, or three letters or more of it; else NaN."""
    word = word.lower().rstrip(".")
    found = [k for k, name in enumerate(_MONTHS.split(), 1) if name.startswith(word)]
    return found[0] if found and len(word) >= 3 else math.nan


def _bare(text: str) -> str:
    """A date in lower case, without its weekday and words such as "of"."""
    return " ".join(_FILLERS.sub("", text.lower()).split()).strip(" ,")


def _parts(text: str, order: str) -> tuple[str, int, int]:
    """The year as written, the month and the day, which is 1 for a month, quarter or year."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, match.groups())
        return year, int(month), int(day)
    if match := _YEAR_LAST.fullmatch(text):
        fields = dict(zip(order, match.group(1, 3, 4), strict=True))
        return fields["y"], int(fields["m"]), int(fields["d"])
    if match := re.fullmatch(r"(\d{4})[/m-](\d\d?)|(\d\d?)[/-](\d{4})", text):
        return match[1] or match[4], int(match[2] or match[3]), 1
    if match := re.fullmatch(r"(\d{4})[ -]?q([1-4])|q([1-4])[ -]?(\d{4})", text):
        return match[1] or match[4], 3 * int(match[2] or match[3]) - 2, 1
    if re.fullmatch(r"\d{4}", text):
        return text, 1, 1
    # What is left names its month. Too many words or numbers raise a ValueError.
    [name] = re.findall(r"[^\W\d]+", text)
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return numbers[0], int(month_number(name)), 1
    day, year = sorted(numbers, key=lambda number: len(number) == 4)
    if len(year) not in (2, 4):
        raise ValueError(text)
    return year, int(month_number(name)), int(day)
