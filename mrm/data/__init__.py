"""Reading data, and dividing it into samples."""
