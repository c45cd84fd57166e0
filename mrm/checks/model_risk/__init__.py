"""Checks on model risk: CSMR and the tests around it."""
