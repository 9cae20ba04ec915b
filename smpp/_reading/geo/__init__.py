"""Placing the points: degrees, windows and map projections."""
