"""Telling the rows of data from headers, remarks and totals."""
