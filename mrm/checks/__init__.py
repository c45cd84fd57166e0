"""Checks measure and never judge. Every module here is loaded, and its checks run in each audit."""
