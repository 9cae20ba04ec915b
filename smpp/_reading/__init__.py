"""Patterns from files and data frames, as people really save them.

1. `formats` and `text` turn a source into a `Table` of cells; `rows` tells data from other rows.
2. `column_parsing` turns the cells into numbers and dates, by the rules in `values`.
3. `interface` makes the pattern, with the checks of places and the window that are in `geo`.
"""

from .interface import header, read_groups, read_pattern

__all__ = ["header", "read_groups", "read_pattern"]
