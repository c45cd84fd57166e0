"""From a file to its cells: formats, encodings, headers and the rows that are not data."""
