"""Leaving out rows: remarks, totals, and those that the user does not want."""
