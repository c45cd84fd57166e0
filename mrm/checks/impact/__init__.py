"""Checks that put a model's errors in money."""
