"""Confidence intervals for the mean of the marks."""

from .interface import mean_interval
from .questions.difference import difference_interval
from .questions.slope import slope_interval
from .questions.total import total_interval

__all__ = ["difference_interval", "mean_interval", "slope_interval", "total_interval"]
