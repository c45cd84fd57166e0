"""Lifetime loss: hazards, macro paths, the roll-forward of a book and its back-test."""
