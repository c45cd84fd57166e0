"""From evidence and a verdict to documents. Nothing here computes a statistic."""
