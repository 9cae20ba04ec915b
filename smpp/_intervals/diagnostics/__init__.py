"""Warnings, which say that an interval may well miss, and notes, which say what was found."""
