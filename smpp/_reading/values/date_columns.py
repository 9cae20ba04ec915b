"""Columns of written dates and times, as days since the start of 1970 in UTC.

Arrow reads ISO 8601. Otherwise the times of day are cut out and read all at once. That leaves few
different texts, which `date_spellings` reads one by one.
"""

import contextlib
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._core.support.checks import Floats
from ..table import Column
from . import date_spellings, number_affixes
from .cell_text import distinct, mask, matches

_DAY = 86_400_000_000  # In microseconds.
_CLOCK = (
    r"^(?P<before>|.*?[^\d:+]|.*\d{4}:)(?P<hour>\d\d?):(?P<minute>\d\d?)"
    r"(?::(?P<second>\d\d?)(?:[.,](?P<fraction>\d{1,6})\d*)?)?(?P<after>.*)$"
)
_DATE = r"(\d{8}|\d{4}-\d\d-\d\d)"
# These put colons into times such as 143000, 14h30, 14.30.00 and 2 pm.
_REWRITES = (
    (rf"^{_DATE}[T _]?(\d\d)(\d\d)(\d\d)(\D|$)", r"\1 \2:\3:\4\5"),
    (rf"^{_DATE}[T _](\d\d)(\d\d)([^\d:]|$)", r"\1 \2:\3\4"),
    (rf"^{_DATE}[T ](\d\d)([Z+-]|$)", r"\1 \2:00\3"),
    (r"(^| )(\d\d?)h(\d\d)$", r"\1\2:\3"),
    (r"( \d\d?)\.(\d\d)\.(\d\d)( ?[AaPp][Mm])?$", r"\1:\2:\3\4"),
    (r"(?i)(^| )(\d\d?) ?([ap]m)\b", r"\1\2:00 \3"),
)


def parse(column: Column, dayfirst: bool | None, notes: list[str]) -> Column:
    """The column with days as its values. Times of day alone give the kind "clock"."""
    if column.values is not None and column.kind == "number" and holds_dates(column):
        column.refuse(~np.isnan(column.values), "is a number among dates; write it as a date")
    try:
        values, kind = column.parsed(column.text, _iso_days), "date"
    except pa.ArrowInvalid:
        values, kind = _written_days(column, dayfirst, notes)
    return replace(column, text=None, values=values, kind=kind)


def holds_dates(column: Column) -> bool:
    """Whether at least half of the first cells of text are dates or times of day."""
    assert column.text is not None
    rests = _without_clock(column.text.drop_null()[:50].combine_chunks())[0].to_pylist()
    dates = [date_spellings.split(rest).date for rest in rests]
    days = [[date_spellings.day_number(x, y, set()) for y in ("dmy", "mdy", "ymd")] for x in dates]
    return 2 * (np.isfinite(days).any(axis=-1).sum() + dates.count("")) >= len(dates)


def iso_type(cells: pa.Array) -> pa.DataType | None:
    """The type as which Arrow reads the first cells, if they are in ISO 8601."""
    for zone in (None, "UTC"):
        with contextlib.suppress(pa.ArrowInvalid):
            return cells[:20].cast(pa.timestamp("us", zone)).type
    return None


def days(instants: pa.Array) -> Floats:
    """Timestamps in microseconds as days."""
    return np.asarray(instants.cast(pa.int64())) / _DAY


def _iso_days(cells: pa.Array) -> Floats:
    return days(cells.cast(iso_type(cells) or pa.timestamp("us")))


def _written_days(column: Column, dayfirst: bool | None, notes: list[str]) -> tuple[Floats, str]:
    """The days, however they are written, and their kind."""
    assert column.text is not None
    rests, ticks, hours = zip(*map(_without_clock, column.text.chunks), strict=True)
    rests, index = distinct(pa.chunked_array(rests, pa.string()))
    ticks, hours = np.concatenate(ticks), np.concatenate(hours)
    written = [date_spellings.split(rest) for rest in rests]
    dates, assumed = [x.date for x in written], {x.note for x in written}
    order = date_spellings.field_order(dates, index, column, dayfirst)
    undated = np.array([not date for date in dates] + [False])[index]
    kind = "clock" if 2 * undated.sum() > (index >= 0).sum() else "date"
    if kind == "date":
        whole = [date_spellings.day_number(date, order, assumed) for date in dates]
    else:
        whole = [np.nan if date else 0 for date in dates]
    notes += [f"Column {column.name!r}: {note}" for note in sorted(assumed - {""})]

    # Each list gains a last item for the index −1, of an empty cell.
    midnights = [1440 * day - x.offset for day, x in zip(whole, written, strict=True)]
    minutes = np.array([*midnights, 0.0])[index]
    am, pm = (np.array([x.half == half for x in written] + [False])[index] for half in "ap")
    faulty = np.isnan(minutes) | (hours < 0) | (am & (hours > 12))
    if faulty.any():
        # If the column was meant to hold numbers, they are not at fault.
        others = faulty & ~matches(column.text, r"^[-+]?[\d.,]+$")
        faulty = others if others.any() else faulty
        if np.isnan(written[index[faulty.argmax()]].offset):
            column.refuse(faulty, "has an unknown time zone; write it as an offset, like +02:00")
        number_affixes.refuse_unread(column, faulty, "is neither a number nor a date")
    minutes[pm & (hours < 12)] += 720
    minutes[am & (hours == 12)] -= 720
    ticks += minutes.astype(np.int64) * 60_000_000
    return np.where(
        index >= 0, ticks / _DAY, np.nan if column.values is None else column.values
    ), kind


def _without_clock(text: pa.Array) -> tuple[pa.Array, np.ndarray, np.ndarray]:
    """The cells with a newline for the time; its microseconds; its hour, or −1 if impossible."""
    unusual = matches(text, r"(?i)^[^:]*(?:\d{9}|\d[T _h]\d\d(?:[\d.Z+-]|$)|h\d|[ap]m\b| \d\.\d)")
    if unusual.any():
        for old, new in _REWRITES:
            text = pc.replace_substring_regex(text, old, new)
    if not pc.any(pc.match_substring(text, ":")).as_py():
        return text, np.zeros(len(text), np.int64), np.zeros(len(text), np.int8)
    parts = pc.extract_regex(text, _CLOCK)

    def number(name: str, pad: Any = pc.ascii_lpad, width: int = 2) -> np.ndarray:
        digits = pad(pc.struct_field(parts, name), width, "0")
        return np.asarray(digits.cast(pa.int64()).fill_null(0))

    hour, minute, second = number("hour"), number("minute"), number("second")
    ticks = ((hour * 60 + minute) * 60 + second) * 1_000_000 + number("fraction", pc.ascii_rpad, 6)
    # Catalogues round 59.96 seconds up to 60.0, and some days end at 24:00.
    sound = (minute < 60) & (second <= 60) & ((hour < 24) | (ticks == _DAY))
    around = (pc.struct_field(parts, name) for name in ("before", "after"))
    rest = pc.if_else(mask(pc.is_valid(parts)), pc.binary_join_element_wise(*around, "\n"), text)
    return rest, ticks, np.where(sound, hour, -1).astype(np.int8)
