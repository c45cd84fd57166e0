"""Checks on estimates of LGD, CCF and EAD."""
