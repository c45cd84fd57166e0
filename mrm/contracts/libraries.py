"""Importing pandera and Great Expectations without Spark, which both load wherever it is installed."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import pandas as pd

from mrm.imports import hidden_modules

# Without gRPC, importing Spark Connect ends a process that has no main file, and with exit code 0.
_SPARK = ("pyspark", "pyspark.pandas", "pyspark.sql.connect")


@cache
def pandera() -> Any:
    with _without_spark():
        import pandera.pandas as library

        library.DataFrameSchema.register_default_backends(pd.DataFrame)
    return library


@cache
def great_expectations() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    with _without_spark(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns about every optional back end that it finds
        import great_expectations as library
    return library


@contextmanager
def _without_spark() -> Iterator[None]:
    """Spark takes seconds to import, and warns. What the caller has imported already stays in view."""
    with hidden_modules(*_SPARK):
        unset = {"SPARK_LOCAL_IP", "PYARROW_IGNORE_TIMEZONE"} - set(os.environ)  # pandera sets these
        try:
            yield
        finally:
            for name in unset:
                os.environ.pop(name, None)
