"""Points scorecards: their bins, their scaling and their tables."""
