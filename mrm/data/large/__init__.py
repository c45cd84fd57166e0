"""Tables too large for memory: read a batch at a time, here or on Spark, and kept only as summaries."""
