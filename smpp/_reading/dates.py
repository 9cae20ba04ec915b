"""Dates and times, as days since the start of 1970 in UTC."""

import datetime
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from .._support.checks import Floats
from .columns import Column
from .numbers import looks_numeric

_YEAR_LAST = re.compile(r"(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d),?(.*)")
_YEAR_FIRST = re.compile(r"(\d{4})[./年-] ?(\d\d?)[./月-] ?(\d\d?)(?!\d)[.日]?(.*)")
_MONTH_YEAR = re.compile(r"(\d\d?)[/-](\d{4})")
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?", re.IGNORECASE)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What pandas may be left to read: it would fill in a missing year from today's date.
_WHOLE_DATE = re.compile(
    rf"\d{{4}}(-\d\d|-?Q\d|\d{{4}}[T ]).*|(?=.*{_MONTH})(.*\d{{4}}.*|\D*\d\d?\D+\d\d(?![\d:]).*)",
    re.IGNORECASE,
)
_SHORT_YEAR = re.compile(rf"((?:\d\d?\W*{_MONTH}|{_MONTH}\W*\d\d?)\W+)(\d\d)(?![\d:])(.*)", re.I)


def looks_dated(column: Column) -> bool:
    """Whether a coordinate holds dates, in any form down to 19800103, and not plain numbers."""
    if isinstance(column.cells, np.ndarray) and column.cells.dtype.kind == "M":
        return True
    first = [cell for cell in column.cells[:50] if not pd.isna(cell)]
    if sum(map(looks_numeric, first)) < len(first) / 2:
        return True
    return bool(first) and all(pd.isna(cell) or _compact(cell) for cell in column.cells)


def parse(column: Column, dayfirst: bool | None) -> tuple[Floats, list[str]]:
    """The days, with NaN where missing, and notes on what was assumed."""
    notes: list[str] = []
    if isinstance(column.cells, np.ndarray) and column.cells.dtype.kind == "M":
        return (column.cells - np.datetime64("1970-01-01")) / np.timedelta64(1, "D"), notes
    texts = [None if pd.isna(cell) else _text(cell) for cell in column.cells]
    dayfirst = _day_comes_first(column, texts) if dayfirst is None else dayfirst
    if all(text is None or _CLOCK.fullmatch(text) for text in texts):
        texts = [text and f"1970-01-01 {text}" for text in texts]
    spelled = pd.Series([text and _iso(text, dayfirst, notes) for text in texts], dtype=object)
    spelled = spelled.where([bool(text and _WHOLE_DATE.fullmatch(text)) for text in spelled], None)
    days = _days(spelled, "ISO8601")
    if (rest := np.isnan(days) & spelled.notna().to_numpy()).any():
        days[rest] = _days(spelled[rest], "mixed")
    for k in np.flatnonzero(np.isnan(days)).tolist():
        if texts[k] is not None:
            raise column.error(k, "is neither a number nor a date; write dates as 2024-01-31")
    return days, [f"Column {column.name!r}: {note}" for note in notes]


def from_serials(name: str, values: Floats) -> Floats | None:
    """The days, if a column named as a date holds a spreadsheet's serials for 1970 to 2099."""
    days = values - 25569
    serial = re.search(r"(?<![a-z])(date|datum)", name.lower()) and not any(
        abs(days - 23740) > 23740
    )
    return days if serial else None


def _days(texts: pd.Series, form: str) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        times = pd.to_datetime(texts, format=form, utc=True, errors="coerce")
    instants = times.dt.tz_localize(None).to_numpy().astype("datetime64[us]")
    return (instants - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")


def _compact(cell: Any) -> str | None:
    found = re.fullmatch(r"((?:18|19|20)\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])(?:\.0)?", str(cell))
    return "-".join(found.groups()) if found else None


def _text(cell: Any) -> str:
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return _compact(cell) or str(cell).lstrip("'=").strip('"')


def _day_comes_first(column: Column, texts: list[str | None]) -> bool:
    found = [(k, m) for k, text in enumerate(texts) if text and (m := _YEAR_LAST.fullmatch(text))]
    day_first = [k for k, m in found if int(m[1]) > 12]
    month_first = [k for k, m in found if int(m[3]) > 12]
    if day_first and month_first:
        raise column.error(
            month_first[0],
            f"has the month first, but {column.unit} {column.places[day_first[0]]} has the day "
            "first; write the dates in one way",
        )
    if not (day_first or month_first):
        for k, match in found:
            if int(match[1]) != int(match[3]):
                raise column.error(
                    k, "is ambiguous: day or month first? Pass dayfirst=True or dayfirst=False"
                )
    return bool(day_first)


def _iso(text: str, dayfirst: bool, notes: list[str]) -> str:
    """A date in digits rewritten as year-month-day. One with a month's name gets a full year."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day, rest = match.groups()
    elif match := _YEAR_LAST.fullmatch(text):
        first, _, second, year, rest = match.groups()
        day, month = (first, second) if dayfirst else (second, first)
    elif match := _SHORT_YEAR.fullmatch(text):
        return match[1] + _full_year(match[4], notes) + match[5]
    elif match := _MONTH_YEAR.fullmatch(text):
        month, year, day, rest = match[1], match[2], "1", ""
    else:
        return text
    # pandas would swap a month above 12 with the day.
    return f"{_full_year(year, notes)}-{month:0>2}-{day:0>2}{rest}" if int(month) <= 12 else ""


def _full_year(year: str, notes: list[str]) -> str:
    if len(year) == 4:
        return year
    if not notes:
        notes.append("the last two digits of a date are read as a year from 1969 to 2068.")
    return ("19" if year >= "69" else "20") + year
