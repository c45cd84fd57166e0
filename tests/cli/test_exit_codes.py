import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("keys", "named", "said"),
    [
        ({"data": "nowhere.csv"}, "nowhere.csv", ""),
        ({"target": "defualt"}, "loans.csv", "Did you mean 'default'"),
        ({"segmnets": ["product"]}, "plan.yaml", "Did you mean 'segments'"),
        ({"event": ["Charged Off"]}, "plan.yaml", "does not occur"),
        ({"model": {"score": "income"}}, "loans.csv", "outside [0, 1]"),
        ({"model": {"score": "default"}}, "loans.csv", "class labels"),
        ({"out_of_time_from": "2040-01-01"}, "plan.yaml", "Move 'out_of_time_from'"),
        ({"model": {"train": "logit"}, "features": ["income"]}, "plan.yaml", "Did you mean 'logistic'"),
        ({"report": {"logo": "loans.csv"}}, "loans.csv", "PNG or JPEG"),
        ({"previous": "last-year"}, "last-year", "no audit here"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_writes_nothing(scores_plan, run, keys, named, said):
    ran = run("audit", scores_plan(**keys), "--out", "audit", "--no-tracking")
    (message,) = [line for line in ran.err.splitlines() if line.startswith("Error:")]
    assert (ran.code, named in message, said in message, "Traceback" in ran.err) == (2, True, True, False)
    assert not list(Path().glob("*audit*"))


def test_a_folder_of_other_files_is_never_written_over(scores_plan, run):
    Path("thesis").mkdir()
    Path("thesis/draft.txt").write_text("Years of work")
    assert run("audit", scores_plan(), "--out", "thesis").code == 2
    assert [path.name for path in Path("thesis").iterdir()] == ["draft.txt"]


@pytest.mark.parametrize("arguments", [["gate", "."], ["verify", "."], ["report", "."], ["audit"], ["fly"]])
def test_bad_usage_exits_2(run, arguments):
    assert run(*arguments).code == 2


def test_a_fault_in_mrm_exits_3(run, monkeypatch):
    monkeypatch.setattr("mrm.workflows.gate.gate", lambda *_, **__: 1 / 0)
    ran = run("gate", ".")
    assert (ran.code, "fault in mrm" in ran.err) == (3, True)


def test_the_gate_imports_nothing_heavy(small_audit, checkout):
    small_audit()
    heavy = "{'numpy', 'pandas', 'mlflow', 'scipy'}"
    script = f"import sys, mrm.cli; print(mrm.gate(sys.argv[1]).passed, {heavy} & set(sys.modules))"
    ran = subprocess.run(
        [sys.executable, "-c", script, Path("audit").resolve()],
        cwd=checkout,
        capture_output=True,
        text=True,
        check=True,
    )
    assert ran.stdout.strip() == "True set()"
