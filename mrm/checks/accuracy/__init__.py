"""Checks on how close estimates of LGD and EAD come to what was realised."""
