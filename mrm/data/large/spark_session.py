"""The Spark session: the user's own, or a local one that listens on 127.0.0.1 alone."""

import os
import shutil
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

from mrm import progress
from mrm.errors import InputError

LOCAL_SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "ERROR",
    "spark.shuffle.compress": "false",  # what is shuffled is hashes, which do not compress
    "spark.sql.session.timeZone": "UTC",
}


def is_spark_frame(source: object) -> bool:
    return type(source).__module__.startswith("pyspark.sql") and hasattr(source, "mapInArrow")


def active_session() -> Any:
    """The user's session, if there is one. It does not import Spark to find out."""
    if "pyspark.sql" not in sys.modules:
        return None
    try:
        return sys.modules["pyspark.sql"].SparkSession.active()
    except RuntimeError:
        return None


@contextmanager
def spark_session(own: Any = None) -> Iterator[Any]:
    """A session that mrm starts is stopped afterwards; the user's own is left as it was."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")  # only Arrow is used
        if session := own or active_session():
            yield session
            return
        session = _start()
        try:
            yield session
        finally:
            session.stop()


def _start() -> Any:
    if find_spec("pyspark") is None:
        raise InputError("Spark is not installed.", "Run: pip install 'mrm-audit[spark]'", "engine: spark")
    from pyspark.sql import SparkSession

    builder = SparkSession.builder.appName("mrm")
    # Under spark-submit or Spark Connect, the cluster and its settings have been chosen already.
    if not {"PYSPARK_GATEWAY_PORT", "SPARK_REMOTE"} & set(os.environ):
        if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
            raise InputError("Spark needs Java.", "Install Java 17 or later.", "engine: spark")
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        builder = builder.master("local[*]").config(map=LOCAL_SETTINGS)
    progress.step("Starting Spark")
    return builder.getOrCreate()
