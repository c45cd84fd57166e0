"""The six models of Tsai's study of explanations, on 5,000 Home Credit applications.

It prints the study's tables 3 and 5 to 9 for this sample, and saves them as tables.md. It needs PyTorch.

Usage: python examples/home_credit/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

import mrm

FILE = "home_credit.tsv.gz"
TOOLS = {"LIME": {"tool": "lime"}, "SHAP": None}
PERFORMANCE = {
    "Accuracy": "discrimination.accuracy",
    "AUC": "discrimination.auc",
    "Mean squared error": "calibration.brier",
    "Log loss": "calibration.log_loss",
}


def plan_for(data: Path) -> dict[str, Any]:
    plan = yaml.safe_load(Path(__file__).with_name("plan.yaml").read_text())
    columns = pd.read_csv(data / FILE, sep="\t", index_col=0, nrows=0).columns
    return plan | {"features": [name for name in columns if name not in (plan["id"], plan["target"])]}


def tables(evidence: Any) -> Iterator[str]:
    """In Markdown. The report gives the same figures with their intervals."""
    models = [model.name for model in evidence.models]
    names = [evidence.plan["model"]["train"], *models[1:]]

    def result(check: str, model: str, tool: str = "SHAP") -> Any:
        wanted = (check, model, "test", TOOLS[tool])
        return next(r for r in evidence.results if (r.check, r.model, r.sample, r.segment) == wanted)

    def row(check: str, tool: str = "SHAP", key: str | None = None) -> list[float | None]:
        found = [result(check, model, tool) for model in models]
        return [one.details.get(key) if key else one.value for one in found]

    def by_tool(check: str, keys: dict[str, str | None]) -> dict[str, list[float | None]]:
        return {f"{tool}: {label}": row(check, tool, key) for tool in TOOLS for label, key in keys.items()}

    yield _table("Table 3. Performance", names, {label: row(check) for label, check in PERFORMANCE.items()})
    near = {
        "rejected among rows within 10%": "paper",
        "share with no such row": "no_neighbour",
        "rejected among the nearest rows": None,
        "the same with random drivers": "random",
    }
    check = "explanation.nearest_neighbour"
    rows = by_tool(check, near) | {"Rejected among all rows": row(check, key="all_rejected")}
    yield _table("Table 5. Nearest neighbours", names, rows)
    moved = {
        "fall in PD, halved or doubled": "paper_fall",
        "then accepted": "paper_accepted",
        "fall in PD, moved to accepted applicants": None,
        "accepted after that move": "accepted",
        "fall with random drivers": "random",
    }
    yield _table("Table 6. Perturbation", names, by_tool("explanation.perturbation", moved))
    for number, tool in enumerate(TOOLS, start=7):
        matrix = result("explanation.model_consistency", models[0], tool).details["matrix"]
        shared = [[matrix.get(one, {}).get(other) for other in models] for one in models]
        title = f"Table {number}. Consistency between models, by {tool}"
        yield _table(title, names, dict(zip(names, shared, strict=True)))
    check = "explanation.tool_consistency"
    rows = {"Drivers shared": row(check), "By chance": row(check, key="chance")}
    yield _table("Table 9. Consistency between tools", names, rows)


def _table(title: str, names: Sequence[str], rows: dict[str, list[float | None]]) -> str:
    body = [[label, *("–" if x is None else f"{x:.3f}" for x in row)] for label, row in rows.items()]
    lines = [["", *names], ["---"] * (len(names) + 1), *body]
    return f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    audit = mrm.audit(plan_for(data), data=data / FILE, out=out / "xgboost")
    text = "\n".join(tables(audit.evidence))
    (out / "tables.md").write_text(text, encoding="utf-8")
    print(f"{text}\nxgboost: {audit.verdict.verdict}, see {audit.folder}")
