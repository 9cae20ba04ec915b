"""Confidence intervals for the mean of the marks."""

from .interface import mean_interval

__all__ = ["mean_interval"]
