"""The champion against other models, other ways to pool the data, and less of it."""
