"""Checks for the defects that make a bad model look good."""
