"""Checks on a points scorecard, on its own bins and in its own points."""
