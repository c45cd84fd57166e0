"""Runs every benchmark, or those named: `python benchmarks/run.py [NAME ...]`.

A benchmark is a file in this folder with a `main()` that prints Markdown. Each gets a process of its own.
"""

import ast
import subprocess
import sys
from pathlib import Path


def benchmarks() -> dict[str, Path]:
    return {
        file.stem: file
        for file in sorted(Path(__file__).resolve().parent.glob("*.py"))
        if any(getattr(node, "name", None) == "main" for node in ast.parse(file.read_bytes()).body)
    }


def run(names: list[str]) -> int:
    known = benchmarks()
    if unknown := [name for name in names if name not in known]:
        print(f"There is no benchmark '{unknown[0]}'. Choose from: {', '.join(known)}.", file=sys.stderr)
        return 2
    failed = []
    for name in names or known:
        print(f"\n## {name}\n", flush=True)
        if subprocess.run([sys.executable, known[name]], check=False).returncode:
            failed.append(name)
    if failed:
        print(f"\nFailed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(run(sys.argv[1:]))
