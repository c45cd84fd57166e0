"""Checks on the data: its contract, its samples and its outcomes."""
