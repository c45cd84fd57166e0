"""The model families that mrm trains, and the one view that an audit has of any model."""
