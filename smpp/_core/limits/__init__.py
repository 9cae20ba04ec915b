"""The joint limit laws of the sum and the sum of squares, in Theorems 1 and 2."""

from .law import continuous_limit, marked_limit

__all__ = ["continuous_limit", "marked_limit"]
