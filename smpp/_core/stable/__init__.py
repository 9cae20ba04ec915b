"""Stable laws: their distribution functions and their draws."""
