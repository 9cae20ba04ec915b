"""Coordinates that are names, such as counties or drill holes. One name is one place."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._core.support.messages import Message
from ..table import Column
from . import date_columns, numbers
from .cell_text import distinct, matches
from .numeric_times import named_as_time, part_of_time

# A name starts with a letter, or is like 12A. K, M and B would be thousands and so on.
_NAME = r"^(?:\pL|\d+[-_]?[AC-JLN-Z])"
_PLACED = re.compile(r"(?i)[xyz]|(?:lon|lat)(?:g|g?itude)?|(?:east|north)(?:ing)?")


def recognised(column: Column) -> Column:
    """The column with the kind "name" if it holds names, and otherwise as it is."""
    timed = named_as_time(column.name) or part_of_time(column.name)
    if column.text is None or column.kind != "number" or timed or _PLACED.fullmatch(column.name):
        return column
    named = matches(column.text, _NAME) & ~matches(column.text, r"(?i)^POINT\s*Z?\s*\(|°")
    sample = replace(column, text=column.text.filter(named)[:1], values=None)
    if not named.any() or numbers.holds_numbers(sample) or _is_date(sample):
        return column
    text = column.text
    if column.values is not None:
        text = pc.coalesce(text, pa.array(column.values, from_pandas=True).cast(pa.string()))
    filled = len(text) - text.null_count
    # Among numbers such as 7001, a word is a fault. Only codes such as K-15 show that all are
    # names, and then each must stand for several rows.
    coded = matches(text, r"^[\pL\d][\pL_-]*\d[\pL\d_-]*$|^\d$").sum() >= filled - 1
    recurring = matches(text.filter(named), r"\d").sum() > 1 and 2 * len(text.unique()) <= filled
    if 2 * named.sum() > filled or (coded and recurring):
        return replace(column, text=text, values=None, kind="name")
    return column


def _is_date(column: Column) -> bool:
    try:
        return date_columns.parse(column, True, []).kind == "date"
    except ValueError:
        return False


def numbered(column: Column, notes: list[str]) -> Column:
    """The names as 0, 1, 2 and so on, in alphabetical order. Letter case is ignored."""
    # A spreadsheet would have saved 007 as 7.
    found, index = distinct(pc.replace_substring_regex(column.text, r"^0+(\d+)$", r"\1"))
    names, ranks = np.unique(np.array([x.casefold() for x in found], object), return_inverse=True)
    text = (
        f"Column {column.name!r} is read as {len(names):,} names. Rows with one name are at one "
        "place, but nothing is known of which names are neighbours, so the interval may miss "
        "likeness between them."
    )
    notes.append(Message("named-places", text))
    return replace(column, text=None, values=np.append(ranks, np.nan)[index])
