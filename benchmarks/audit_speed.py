"""A scores-only PD audit of a million development and a million later rows, beside Evidently."""

import argparse
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from measuring import MRM, Cost, measure, portfolio, print_table, scratch

ROWS = 1_000_000
EVIDENTLY = ["evidently>=0.7,<0.8", "pandas<3.1", "pyarrow"]


def audit(rows: int, folder: Path) -> Cost:
    out = folder / f"audit-{rows}"
    shutil.rmtree(out, ignore_errors=True)
    cost = measure([*MRM, "audit", portfolio("wide", rows, folder), "--out", out, "--no-tracking"], folder)
    if not (out / "report.pdf").exists():
        sys.exit("The audit wrote no PDF, so its time would flatter it.")
    return cost


def evidently(folder: Path) -> Cost:
    """Its dependencies clash with mrm's, so it gets an environment of its own."""
    python = folder / "evidently" / "bin" / "python"
    if not (folder / "evidently" / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "evidently"], check=True)
        install = ["pip", "install", "--quiet", "--compile-bytecode", "--python", python, *EVIDENTLY]
        subprocess.run([sys.executable, "-m", "uv", *install], check=True)
        (folder / "evidently" / "installed").touch()
    script = Path(__file__).resolve().with_name("evidently_report.py")
    quiet = {"DO_NOT_TRACK": "1", "EVIDENTLY_DISABLE_TELEMETRY": "1", "PYTHONWARNINGS": "ignore"}
    return measure([python, script, ROWS], folder, **quiet)


def best(run: Callable[[], Cost]) -> Cost:
    """Of two runs, since the first also pays for reading the libraries from disk."""
    return min(run(), run(), key=lambda cost: cost.cpu)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip", nargs="+", default=[], choices=["evidently", "growth"])
    skipped = parser.parse_args().skip
    with scratch() as folder:
        ours = best(lambda: audit(ROWS, folder))
        costs = {"mrm, 1M + 1M rows": ours}
        if "evidently" not in skipped:
            costs["Evidently 0.7, 1M + 1M rows"] = best(lambda: evidently(folder))
        if "growth" not in skipped:
            costs["mrm, 0.1M + 0.1M rows"] = audit(ROWS // 10, folder)
            costs["mrm, 10M + 10M rows, in batches"] = audit(ROWS * 10, folder)
    print_table(
        ["Run", "CPU s", "Wall s", "Peak GB", "CPU against first row", "Memory against first row"],
        [
            [
                name,
                f"{c.cpu:.1f}",
                f"{c.wall:.1f}",
                f"{c.memory:.2f}",
                f"{c.cpu / ours.cpu:.2f}×",
                f"{c.memory / ours.memory:.2f}×",
            ]
            for name, c in costs.items()
        ],
    )


if __name__ == "__main__":
    main()
