"""The steps of the notebook your_data. docs/report.md describes the report that they make."""

from .._report.data import Data, read
from .._report.page import groups, methods, opening, show

__all__ = ["Data", "groups", "methods", "opening", "read", "show"]
