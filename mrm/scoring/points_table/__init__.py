"""Reading a points table, from CSV or Excel, as a scorecard."""
