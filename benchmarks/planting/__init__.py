"""Loan books, the defects to plant in them, and sound models, for benchmarks/detection.py."""
