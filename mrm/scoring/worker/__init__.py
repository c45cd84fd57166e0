"""Scoring a model in a process of its own, with its own libraries. The two talk through pipes alone."""
