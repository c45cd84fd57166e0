"""Conceptual soundness: what a model says about itself."""
