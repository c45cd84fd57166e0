"""The chapter on a points scorecard."""
