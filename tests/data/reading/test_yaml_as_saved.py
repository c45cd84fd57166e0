"""Plans, contracts and policies as Windows saves them, and bare words as their authors mean them."""

import datetime as dt
from pathlib import Path

import pytest

import mrm
from mrm.governance.policy import load_policy
from mrm.plan import load_plan
from mrm.plan.contract import load_contract

PLAN = """name: Zürich
kind: pd
data: exports\\loans.csv
target: status
event: [No, 010, 1:30, NULL]
features: [2011, on]
model: {score: pd}
date: granted
out_of_time_from: 2011-01
simulated: Yes
"""


def saved(name, text, encoding):
    Path(name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
    return Path(name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_saved_on_windows(encoding):
    Path("exports").mkdir()
    Path("exports/loans.csv").touch()
    plan = load_plan(saved("plan.yaml", PLAN, encoding))
    assert (plan.name, plan.event, plan.features) == ("Zürich", ["No", "010", "1:30", "NULL"], ["2011", "on"])
    assert (plan.out_of_time_from, plan.simulated) == (dt.date(2011, 1, 1), True)
    assert plan.locate(plan.data).is_file()
    contract = load_contract(
        saved("contract.yaml", "columns:\n  pays:\n    allowed: [NO, Suède]\n", encoding)
    )
    assert contract.columns["pays"].allowed == ["NO", "Suède"]
    saved("policy.yaml", "extends: irb\nrules:\n  auc:\n    title: Trennschärfe\n", encoding)
    assert load_policy("policy.yaml").rules["auc"].title == "Trennschärfe"


def test_a_policy_is_read_whole_each_time_and_anew_once_it_is_edited():
    for title in ("First", "First", "Second"):
        saved("policy.yaml", f"extends: irb\nrules:\n  auc:\n    title: {title}\n", "utf-8")
        rules = load_policy("policy.yaml").rules
        assert (rules["auc"].title, rules.keys()) == (title, load_policy("irb").rules.keys())


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("target: other", "'target' was already given in line 4"),
        ("report:\n\tcolour: red", "Indent with spaces"),
        ('contract: "C:\\data\\contract.yaml"', "Write a Windows path without quotes"),
    ],
)
def test_common_slips_are_named(more, words):
    with pytest.raises(mrm.InputError, match=words):
        load_plan(saved("plan.yaml", PLAN + more, "utf-8"))
