"""The numbers, dates and missing values that cells hold."""
