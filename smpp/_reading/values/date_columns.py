"""Columns of written dates and times, as days since the start of 1970 in UTC.

Arrow reads ISO 8601. In other columns the clocks are read all at once, and what is left of the
cells, of which there are few different ones, is read by `calendar`.
"""

import contextlib
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._core.support.checks import Floats
from ..table import Column, Mask
from . import date_spellings
from .cell_text import distinct, mask, matches

_DAY = 86_400_000_000  # In microseconds.
_CLOCK = (
    r"^(?P<before>|.*?[^\d:+]|.*\d{4}:)(?P<hour>\d\d?):(?P<minute>\d\d?)"
    r"(?::(?P<second>\d\d?)(?:[.,](?P<fraction>\d{1,6})\d*)?)?(?P<after>.*)$"
)
_DATE = r"(\d{8}|\d{4}-\d\d-\d\d)"
# Clocks without colons.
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
    if column.values is not None and column.kind == "number":
        for k in np.flatnonzero(~np.isnan(column.values))[:1]:
            raise column.error(k, "is a number among dates; write dates as 2024-01-31")
    values, kind = column.prefilled(), "date"
    if not _fill_from_iso(values, column.text):
        written, kind = _any(column, dayfirst, notes)
        np.copyto(values, written, where=~np.isnan(written))
    return replace(column, text=None, values=values, kind=kind)


def iso_type(cells: pa.Array) -> pa.DataType | None:
    """The type as which Arrow reads the first cells, if they are in ISO 8601."""
    for zone in (None, "UTC"):
        with contextlib.suppress(pa.ArrowInvalid):
            return cells[:20].cast(pa.timestamp("us", zone)).type
    return None


def days(instants: pa.Array) -> Floats:
    """Timestamps in microseconds as days."""
    return np.asarray(instants.cast(pa.int64())) / _DAY


def _fill_from_iso(values: Floats, text: pa.ChunkedArray) -> bool:
    """Whether all the text is ISO 8601. Its days are written into `values` as far as it is."""
    start = 0
    for chunk in text.chunks:
        if chunk.null_count < len(chunk):
            try:
                parsed = days(chunk.cast(iso_type(chunk) or pa.timestamp("us")))
            except pa.ArrowInvalid:
                return False
            np.copyto(values[start : start + len(chunk)], parsed, where=~np.isnan(parsed))
        start += len(chunk)
    return True


def _any(column: Column, dayfirst: bool | None, notes: list[str]) -> tuple[Floats, str]:
    assert column.text is not None
    parts = [_without_clock(chunk) for chunk in column.text.chunks]
    rests, index = distinct(pa.chunked_array([part[0] for part in parts], pa.string()))
    ticks, hours, sound = (np.concatenate([part[k] for part in parts]) for k in (1, 2, 3))
    del parts
    written = [date_spellings.split(rest) for rest in rests]

    def first(k: int) -> int:
        return int(np.argmax(index == k))

    texts = [date.text for date in written]
    kind = "date" if any(texts) else "clock"
    if dayfirst is None:
        dayfirst = date_spellings.day_comes_first(texts, column, first)
    assumed = {date.assumed for date in written}
    dates = (
        date_spellings.days(texts, dayfirst, assumed) if kind == "date" else np.zeros(len(texts))
    )
    notes += [f"Column {column.name!r}: {note}" for note in sorted(assumed - {""})]
    offsets = np.array([date.offset for date in written] + [0])[index]
    half = np.array([date.half for date in written] + [-1], np.int8)[index]
    dates = np.append(dates, np.nan)[index]
    sound &= ~np.isnan(dates + offsets) & ~((half == 0) & (hours > 12))
    for k in np.flatnonzero(~sound & (index >= 0))[:1]:
        if np.isnan(offsets[k]):
            raise column.error(k, "has an unknown time zone; write it as an offset, like +02:00")
        raise column.error(k, "is neither a number nor a date; write dates as 2024-01-31")
    shift = 720 * (((half == 1) & (hours < 12)).astype(int) - ((half == 0) & (hours == 12)))
    ticks += (np.nan_to_num(dates) * 1440 + shift - offsets).astype(np.int64) * 60_000_000
    return np.where(index < 0, np.nan, ticks / _DAY), kind


def _without_clock(text: pa.Array) -> tuple[pa.Array, np.ndarray, np.ndarray, Mask]:
    """The cells with a newline for the clock; its microseconds, its hour, and whether it is one."""
    unusual = matches(text, r"(?i)^[^:]*(?:\d{9}|\d[T _h]\d\d(?:[\d.Z+-]|$)|h\d|[ap]m\b| \d\.\d)")
    if unusual.any():
        for old, new in _REWRITES:
            text = pc.replace_substring_regex(text, old, new)
    if not pc.any(pc.match_substring(text, ":")).as_py():
        return (
            text,
            np.zeros(len(text), np.int64),
            np.zeros(len(text), np.int8),
            np.ones(len(text), bool),
        )
    parts = pc.extract_regex(text, _CLOCK)

    def number(name: str, width: int, pad: str) -> np.ndarray:
        digits = getattr(pc, pad)(pc.struct_field(parts, name), width, "0")
        return np.asarray(digits.cast(pa.int64()).fill_null(0))

    hour, minute, second = (number(name, 2, "ascii_lpad") for name in ("hour", "minute", "second"))
    ticks = ((hour * 60 + minute) * 60 + second) * 1_000_000 + number("fraction", 6, "ascii_rpad")
    # Catalogues round 59.96 seconds up to 60.0, and some days end at 24:00.
    sound = (minute < 60) & (second <= 60) & ((hour < 24) | (ticks == _DAY))
    around = (pc.struct_field(parts, name) for name in ("before", "after"))
    rest = pc.if_else(mask(pc.is_valid(parts)), pc.binary_join_element_wise(*around, "\n"), text)
    return rest, ticks, hour.astype(np.int8), sound
