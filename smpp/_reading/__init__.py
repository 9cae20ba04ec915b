"""Patterns from files and data frames, as people really save them.

`interface` takes these steps in turn.

1. `formats` and `text` turn a source into a `Table` of cells; `rows` tells data from other rows.
2. `values` turns the cells into numbers, dates and places.
3. `geo` puts the points in their window.
"""

from .interface import header, read_groups, read_pattern

__all__ = ["header", "read_groups", "read_pattern"]
