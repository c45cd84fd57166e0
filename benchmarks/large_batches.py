"""A whole audit of 100 million simulated loan-months on one machine: `large_batches.py [MILLIONS ...]`."""

import json
import shutil
import sys

from measuring import MRM, measure, portfolio, print_table, scratch


def main() -> None:
    rows = []
    with scratch() as folder:
        for millions in map(int, sys.argv[1:] or [10, 100]):
            plan, out = portfolio("monthly", millions * 10**6, folder), folder / f"batches-{millions}"
            shutil.rmtree(out, ignore_errors=True)
            cost = measure([*MRM, "audit", plan, "--out", out, "--no-tracking"], folder)
            counted = sum(
                sample["rows"] for sample in json.loads((out / "evidence.json").read_text())["samples"]
            )
            verdict = json.loads((out / "verdict.json").read_text())["verdict"]
            rows.append(
                [f"{counted:,}", f"{cost.cpu:.0f}", f"{cost.wall:.0f}", f"{cost.memory:.2f}", verdict]
            )
    print_table(["Rows", "CPU s", "Wall s", "Peak GB", "Verdict"], rows)


if __name__ == "__main__":
    main()
