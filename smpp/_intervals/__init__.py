"""Confidence intervals for the mean of the marks."""

from .difference import difference_interval
from .interface import mean_interval

__all__ = ["difference_interval", "mean_interval"]
