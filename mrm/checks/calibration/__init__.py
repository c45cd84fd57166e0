"""Checks on whether PDs agree with the defaults that followed."""
