"""Monte Carlo studies of coverage."""

from .interface import coverage_study, replicate_tables

__all__ = ["coverage_study", "replicate_tables"]
