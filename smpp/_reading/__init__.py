"""Patterns from files and data frames, as people really save them."""

from .interface import read_pattern

__all__ = ["read_pattern"]
