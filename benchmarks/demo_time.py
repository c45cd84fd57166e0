"""The time of `mrm demo`, with a new MLflow store."""

from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import MRM, measure, print_table


def main() -> None:
    with TemporaryDirectory() as folder:
        cost = measure([*MRM, "demo"], Path(folder))
    print_table(
        ["CPU s", "Wall s", "Peak GB"], [[f"{cost.cpu:.0f}", f"{cost.wall:.0f}", f"{cost.memory:.2f}"]]
    )


if __name__ == "__main__":
    main()
