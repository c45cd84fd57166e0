"""Checks on what drives a model, and on whether the reasons given for its decisions are true."""
