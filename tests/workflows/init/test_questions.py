"""A plan with an open question is refused, and on a terminal the question is asked."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

import mrm
from mrm.plan import load_plan


@pytest.fixture
def loans(book):
    """The target is in doubt, 1 means good, and there are two PDs."""
    columns = {"default": book.pick(0, 1, p=[0.9, 0.1]), "target": np.where(book.bad, 0, 1)}
    book.inputs.assign(**columns, pd_a=book.pd * 0.9, pd_b=book.pd).to_csv("loans.csv", index=False)


def choose(line):
    text, found = re.subn(rf"(?m)^# (?={re.escape(line)})", "", Path("plan.yaml").read_text(), count=1)
    assert found
    Path("plan.yaml").write_text(text)


def test_every_command_refuses_the_plan_until_each_key_is_set(book, loans, run):
    ran = run("init", "loans.csv")
    assert (ran.code, "Set 'target', 'event' and 'model' in the plan" in ran.out) == (0, True)
    for command in (["check"], ["train"], ["audit", "--out", "audit"]):
        ran = run(*command, "plan.yaml")
        assert (ran.code, "The keys 'target', 'event' and 'model' are undecided" in ran.err) == (2, True)
    assert sorted(path.name for path in Path().iterdir()) == ["contract.yaml", "loans.csv", "plan.yaml"]
    choose("target: target")
    choose("model: {score: pd_b}")
    with pytest.raises(mrm.InputError, match=r"The key 'event' is undecided.*`event: \[0\]`"):
        mrm.audit("plan.yaml")
    choose("event: [0]")
    results = mrm.audit("plan.yaml", only="discrimination").evidence.results
    auc = next(result.value for result in results if result.check == "discrimination.auc")
    assert auc == pytest.approx(roc_auc_score(book.bad, book.pd))


def test_a_key_with_no_value_is_an_answer_only_if_that_is_offered():
    plan = {"format": 2, "name": "n", "kind": "rating", "grade": "g", "target": None}
    assert load_plan(plan | {"undecided": {"target": ["z", None]}}).target is None
    with pytest.raises(mrm.InputError, match="'target' is undecided"):
        load_plan(plan | {"undecided": {"target": ["z"]}})
    with pytest.raises(mrm.InputError, match="Upgrade mrm"):
        load_plan(plan | {"format": 3})


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
@pytest.mark.parametrize(
    ("typed", "keys"),
    [
        ("1\nb\nA\nb\n", {"target": "target", "event": [0], "model": {"score": "pd_b"}}),
        ("b\n\x04", {"target": "target"}),
    ],
)
def test_on_a_terminal_it_asks(loans, monkeypatch, checkout, typed, keys):
    from mrm.io.yaml_files import read_yaml

    monkeypatch.delenv("CI")
    monkeypatch.setenv("PYTHONPATH", str(checkout))
    keyboard, terminal = os.openpty()
    command = [sys.executable, "-m", "mrm", "init", "loans.csv"]
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        os.write(keyboard, typed.encode())
        shown = b""
        while b"--out audit" not in shown and (more := os.read(keyboard, 4096)):
            shown += more
    os.close(keyboard)
    plan = read_yaml(Path("plan.yaml"), "plan")
    assert (process.returncode, b"b  target: target" in shown) == (0, True)
    assert (b"not on the list. The choices are a and b." in shown) == typed.startswith("1")
    assert {key: plan[key] for key in ("target", "event", "model") if key in plan} == keys
    assert set(plan.get("undecided", ())) == {"target", "event", "model"} - set(keys)
