"""Checks on what has moved since development."""
