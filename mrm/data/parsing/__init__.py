"""From cells to values: numbers, dates, levels and ids as people write them."""
