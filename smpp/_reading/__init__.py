"""Patterns from files and data frames, as people really save them.

1. A source becomes a `Table` of cells: `files` picks `delimited`, `sheets`, `features` or `frames`.
2. Its columns get their types: `numbers`, `dates`, `times` and `shapes`.
3. They become a pattern, with checks of sense: `totals`, `codes`, `axes` and `windows`.
"""

from .column_names import MissingColumnError
from .interface import read_groups, read_pattern

__all__ = ["MissingColumnError", "read_groups", "read_pattern"]
