"""Checks on how a model treats the groups of each protected attribute."""
