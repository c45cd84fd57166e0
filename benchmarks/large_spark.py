"""Train, log and audit on a Spark cluster on 127.0.0.1: `large_spark.py [MILLIONSxEXECUTORS ...]`."""

import os
import shutil
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import psutil
from measuring import GB, portfolio, print_table, scratch

RUNS = ["10x2", "40x1", "40x2", "160x2"]
ROLES = ["driver's Python", "driver's JVM", "executors"]


def audit(plan: Path, executors: int, out: Path) -> None:
    import pyspark
    import yaml
    from pyspark.sql import SparkSession

    import mrm
    from mrm.cli.output import show_progress
    from mrm.data.large.spark_session import LOCAL_SETTINGS

    home = str(Path(pyspark.__file__).parent)
    os.environ.update(SPARK_HOME=home, SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master(f"local-cluster[{executors},1,1024]").config(map=LOCAL_SETTINGS)
    with builder.config("spark.scheduler.minRegisteredResourcesRatio", 1).getOrCreate(), show_progress():
        keys = yaml.safe_load(plan.read_text()) | {"engine": "spark", "model": {"train": "logistic"}}
        done = mrm.audit(keys, out=out)
    print(
        f"{sum(sample.rows for sample in done.evidence.samples):,} rows: {done.verdict.verdict}",
        file=sys.stderr,
    )


def watched(command: list[object], folder: Path) -> list[str]:
    """Spark's processes outlive their parents, so their CPU time and memory are sampled as they run."""
    environment = {name: value for name, value in os.environ.items() if name != "MLFLOW_TRACKING_URI"}
    started, driver = time.perf_counter(), psutil.Popen(list(map(str, command)), cwd=folder, env=environment)
    cpu, peak = {}, Counter()
    while driver.poll() is None:
        now = Counter()
        with suppress(psutil.Error):
            for process in [driver, *driver.children(recursive=True)]:
                role = 0 if process.pid == driver.pid else 1 if process.ppid() == driver.pid else 2
                cpu[process.pid] = sum(process.cpu_times()[:2])
                now[ROLES[role]] += process.memory_info().rss
        peak |= now
        time.sleep(0.5)
    if driver.returncode:
        raise subprocess.CalledProcessError(driver.returncode, driver.args)
    times = [f"{sum(cpu.values()):.0f}", f"{time.perf_counter() - started:.0f}"]
    return [*times, *(f"{peak[role] / GB:.2f}" for role in ROLES)]


def main() -> None:
    if find_spec("pyspark") is None:
        sys.exit("This benchmark needs Spark: run `make extras`.")
    rows = []
    with scratch() as folder:
        for run in sys.argv[1:] or RUNS:
            millions, executors = map(int, run.split("x"))
            plan, out = portfolio("monthly", millions * 10**6, folder), folder / f"spark-{run}"
            shutil.rmtree(out, ignore_errors=True)
            command = [sys.executable, Path(__file__).resolve(), "--audit", plan, executors, out]
            rows.append([f"{millions}M", executors, *watched(command, folder)])
    print_table(["Rows", "Executors", "CPU s", "Wall s", *(f"Peak GB, {role}" for role in ROLES)], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--audit"]:
        audit(Path(sys.argv[2]), int(sys.argv[3]), Path(sys.argv[4]))
    else:
        main()
