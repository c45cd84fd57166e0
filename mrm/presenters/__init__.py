"""From the figures of a check to its headline, note, tables and charts. Nothing here sees a row of data."""
