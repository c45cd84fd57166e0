"""`kind: lifetime`: from a plan to a panel, its economy and a model."""
