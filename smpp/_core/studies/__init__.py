"""Monte Carlo studies of coverage."""

from .tables import coverage_study, replicate_tables

__all__ = ["coverage_study", "replicate_tables"]
