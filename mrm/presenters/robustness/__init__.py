"""Words, tables and charts for the checks of group `robustness`."""
