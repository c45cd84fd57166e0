"""The time of `mrm --help` and `mrm gate`, beside that of importing MLflow."""

import shutil
import sys
from statistics import median

from measuring import MRM, measure, portfolio, print_table, scratch

REPEATS = 5


def main() -> None:
    commands = {
        '`python -c "import mlflow"`': [sys.executable, "-c", "import mlflow"],
        "`mrm --help`": [*MRM, "--help"],
        "`mrm gate DIR`": [*MRM, "gate", "gated"],
    }
    offline = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
    with scratch() as folder:
        shutil.rmtree(folder / "gated", ignore_errors=True)
        measure([*MRM, "audit", portfolio("wide", 20_000, folder), "--out", "gated", "--no-tracking"], folder)
        costs = {
            name: [measure(command, folder, (0, 1), **offline) for _ in range(REPEATS)]
            for name, command in commands.items()
        }
    times = {
        name: (median(c.cpu for c in runs), median(c.wall for c in runs)) for name, runs in costs.items()
    }
    baseline = next(iter(times.values()))[0]
    print_table(
        ["Command", "CPU s", "Wall s", "CPU against first row"],
        [
            [name, f"{cpu:.2f}", f"{wall:.2f}", f"{cpu / baseline:.2f}×"]
            for name, (cpu, wall) in times.items()
        ],
    )


if __name__ == "__main__":
    main()
