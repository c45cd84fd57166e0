"""Checks on a forecast of lifetime loss."""
