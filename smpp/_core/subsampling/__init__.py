"""Blocks that slide over a pattern, and the distribution (15) of their roots."""

from .distribution import subsampling_distribution

__all__ = ["subsampling_distribution"]
