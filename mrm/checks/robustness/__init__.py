"""Checks on where, and how easily, a model breaks."""
