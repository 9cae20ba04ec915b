"""Patterns from files and data frames, as people really save them."""

from .interface import read_groups, read_pattern

__all__ = ["read_groups", "read_pattern"]
