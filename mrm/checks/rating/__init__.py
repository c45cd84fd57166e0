"""Checks on a rating system's grades."""
