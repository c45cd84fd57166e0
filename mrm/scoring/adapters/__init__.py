"""One adapter for each kind of model. A new kind is one new file here, with a subclass of `Adapter`.

This package also runs inside a model's own, older environment. So it keeps to Python 3.8, and imports
nothing of mrm but `errors` and `tracking.pyfunc`.
"""
