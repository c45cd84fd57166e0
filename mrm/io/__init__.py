"""Typed records, and reading them from files with errors that a user can act on."""
