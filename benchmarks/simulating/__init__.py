"""The simulated samples and the tests behind `size_and_power.py`."""
