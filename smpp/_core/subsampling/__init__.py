"""Blocks that slide over a pattern, and the distribution (15) of their roots."""
