"""Data contracts: pandera enforces the row rules, and Great Expectations the data-set rules."""
