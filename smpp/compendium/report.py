"""The steps of the notebook your_data. docs/report.md describes the report that they make."""

from .._report.notebook import Data, groups, methods, opening, read

__all__ = ["Data", "groups", "methods", "opening", "read"]
