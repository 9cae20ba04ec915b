"""Confidence intervals for the mean of the marks."""

from .interface import mean_interval
from .questions.difference import difference_interval

__all__ = ["difference_interval", "mean_interval"]
