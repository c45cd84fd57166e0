"""Checks on how well a model ranks."""
