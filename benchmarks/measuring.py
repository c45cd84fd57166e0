"""What the speed benchmarks share: a scratch folder, and the time and memory of a command."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

MRM = [sys.executable, "-m", "mrm"]
GB = 1e9


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    memory: float


@contextmanager
def scratch() -> Iterator[Path]:
    """A temporary folder, unless MRM_BENCH_DIR names one in which data is kept from run to run."""
    if kept := os.environ.get("MRM_BENCH_DIR"):
        Path(kept).mkdir(parents=True, exist_ok=True)
        yield Path(kept).resolve()
    else:
        with tempfile.TemporaryDirectory(prefix="mrm-bench-") as folder:
            yield Path(folder)


def measure(command: Sequence[object], folder: Path, allowed: Sequence[int] = (0,), **variables: str) -> Cost:
    """A child's peak memory starts at its parent's, so benchmarks make their data in another process."""
    environment = {k: v for k, v in os.environ.items() if k != "MLFLOW_TRACKING_URI"} | variables
    started = time.perf_counter()
    child = subprocess.Popen(list(map(str, command)), cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in allowed:
        raise subprocess.CalledProcessError(child.returncode, child.args)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak / GB)


def portfolio(shape: str, rows: int, folder: Path) -> Path:
    """The plan for a simulated portfolio of `portfolios.py`, which is written first where need be."""
    measure([sys.executable, Path(__file__).resolve().with_name("portfolios.py"), shape, rows], folder)
    return folder / f"{shape}-{rows}.yaml"


def print_table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(f"\nLoad average over the last five minutes: {os.getloadavg()[1]:.1f} on {os.cpu_count()} cores.\n")
