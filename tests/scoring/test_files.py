"""Model files: their digests, what needs trust, and damaged ones."""

import json
import re
import subprocess
import sys
from pathlib import Path

import joblib
import numpy as np
import pytest
import skops.io
from sklearn.ensemble import GradientBoostingClassifier, HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.tree import DecisionTreeClassifier

import mrm
from tests.scoring import zoo

NAMES = ["amount", "count", "code"]
FILE = {"model": {"file": "model"}}


def saved(kind, loans):
    if library := zoo.lacks(kind):
        pytest.skip(f"{library} is not installed; run `make extras`")
    fitted = zoo.KINDS[kind](loans[NAMES], loans.default)
    fitted.save("model")
    return fitted


@pytest.mark.parametrize(
    "kind", ["pipeline", "xgboost_booster", "xgboost_classifier", "lightgbm_booster", "onnx_graph"]
)
def test_a_file_that_runs_no_code_needs_no_trust(audited, loans, kind):
    fitted = saved(kind, loans)
    assert audited(loans, trust=False, **FILE).predictions == pytest.approx(np.asarray(fitted.predictions))


@pytest.mark.parametrize("kind", ["own_transformer", "formula", "catboost_classifier"])
def test_a_pickle_or_an_unchecked_tree_needs_trust(audited, loans, kind):
    saved(kind, loans)
    with pytest.raises(mrm.InputError, match="--trust-model"):
        audited(loans, trust=False, **FILE)


@pytest.mark.parametrize(("kind", "unrecorded"), [("formula", ["statsmodels"]), ("own_transformer", [])])
def test_the_report_says_when_a_pickle_does_not_record_its_versions(audited, loans, kind, unrecorded):
    saved(kind, loans)
    (result,) = audited(loans, only=["integrity"], out="a", **FILE).results("integrity.library_versions")
    assert result.details["unrecorded"] == unrecorded
    mrm.report("a", formats="html")
    page = Path("a/report.html").read_text("utf-8")
    said = ["Not recorded in the file" in page, "which version of statsmodels saved it" in page]
    assert said == [bool(unrecorded)] * 2


def test_the_digest_ties_the_gate_and_a_rerun_to_the_file(loans, run, write_yaml):
    saved("lightgbm_booster", loans)
    loans.to_csv("loans.csv", index=False)
    rules = {"auc": {"title": "Weak", "check": "discrimination.auc", "required": True}}
    write_yaml("policy.yaml", {"rules": rules})
    plan = {"name": "n", "kind": "pd", "data": "loans.csv", "target": "default", "policy": "policy.yaml"}
    write_yaml("plan.yaml", plan | FILE)
    assert (
        run(
            "audit", "plan.yaml", "--out", "a", "--only", "discrimination", "--no-report", "--no-tracking"
        ).code
        == 0
    )
    digest = subprocess.run(["sha256sum", "model"], capture_output=True, text=True, check=True).stdout[:64]
    assert json.loads(Path("a/evidence.json").read_text())["models"][0]["sha256"] == digest
    assert (run("gate", "a", "--model", "model").code, run("verify", "a", "--rerun").code) == (0, 0)
    mrm.report("a", formats="html")
    page = Path("a/report.html").read_text("utf-8")
    assert digest in page and "How each input was passed" in page

    saved("lightgbm_booster", zoo.loans(seed=1))
    gated, verified = run("gate", "a", "--model", "model"), run("verify", "a", "--rerun")
    assert (gated.code, verified.code) == (1, 1)
    assert "other model bytes" in gated.out and "The model has changed" in verified.out
    assert run("gate", "a", "--model", "modle").code == 2
    assert not Path("mlruns").exists()


def test_a_path_serves_as_the_model_and_a_file_as_a_challenger(audited, loans):
    fitted = saved("pipeline", loans)
    found = audited(loans, Path("model"), challengers=[{"file": "model"}])
    assert found.predictions == pytest.approx(fitted.predictions)
    assert [(model.name, model.origin) for model in found.audit.evidence.models] == [
        ("champion", "file"),
        ("model", "file"),
    ]


def test_a_module_beside_the_file_is_imported_and_named(audited, loans):
    Path("house_rules.py").write_text("def pds(x):\n    return x.share\n")
    script = "import house_rules, joblib; joblib.dump(house_rules.pds, 'model')"
    subprocess.run([sys.executable, "-B", "-c", script], check=True)
    found = audited(loans, features=["share"], **FILE)
    assert found.predictions.tolist() == loans.share.tolist()
    assert found.record.remarks == ["It imports house_rules, which its digest does not cover."]


def test_windows_line_ends_in_a_lightgbm_file(audited, loans):
    fitted = saved("lightgbm_booster", loans)
    Path("model").write_bytes(Path("model").read_bytes().replace(b"\n", b"\r\n"))
    assert audited(loans, trust=False, **FILE).predictions == pytest.approx(fitted.predictions)


@pytest.mark.parametrize(
    ("model", "damage"),
    [
        (DecisionTreeClassifier(max_depth=3), lambda m: m.tree_.children_left.put(0, 10**8)),
        (DecisionTreeClassifier(max_depth=3), lambda m: m.tree_.children_right.put(0, 0)),
        (
            GradientBoostingClassifier(n_estimators=2),
            lambda m: m.estimators_[1, 0].tree_.feature.put(0, 10**8),
        ),
        (
            HistGradientBoostingClassifier(max_iter=2),
            lambda m: m._predictors[1][0].nodes["left"].put(0, 10**8),
        ),
        (KNeighborsClassifier(), lambda m: m._tree.get_arrays()[1].put(0, 10**8)),
    ],
)
def test_a_damaged_scikit_learn_tree_is_refused(audited, loans, model, damage):
    rows = loans[["amount", "count"]]
    skops.io.dump(model.fit(rows, loans.default), "model")
    assert audited(loans, trust=False, **FILE).predictions == pytest.approx(model.predict_proba(rows)[:, 1])
    damage(model)
    for dump in (skops.io.dump, joblib.dump):
        dump(model, "model")
        with pytest.raises(mrm.InputError, match="The model is damaged"):
            audited(loans, **FILE)


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("xgboost_classifier", r'"left_children":\[1,', '"left_children":[99999999,'),
        ("xgboost_classifier", r'"split_indices":\[\d', '"split_indices":[99999999'),
        ("xgboost_classifier", r'"tree_info":\[0', '"tree_info":[7'),
        ("lightgbm_booster", r"split_feature=\d", "split_feature=9"),
        ("lightgbm_booster", r"left_child=\d", "left_child=0"),
        ("lightgbm_booster", r"(?s)Tree=1.*", ""),
    ],
)
def test_a_damaged_booster_is_refused(audited, loans, kind, old, new):
    saved(kind, loans)
    text, count = re.subn(old, new, Path("model").read_text(), count=1)
    Path("model").write_text(text)
    with pytest.raises(mrm.InputError, match="The model is damaged"):
        audited(loans, trust=False, **FILE)
    assert count == 1


def test_a_damaged_booster_inside_a_skops_file_is_refused_before_it_loads(audited, loans):
    model = saved("lightgbm_classifier", loans).model
    text = re.sub(r"split_feature=\d", "split_feature=9", model.booster_.model_to_string(), count=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(model.booster_), "model_to_string", lambda *_, **__: text)
        skops.io.dump(model, "model")
    with pytest.raises(mrm.InputError, match="The model is damaged"):
        audited(loans, trust=False, **FILE)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda: None, "no such model file"),
        (lambda: Path("model").mkdir(), "with 'uri'"),
        (lambda: Path("model").touch(), "its file is empty"),
        (lambda: Path("model").write_text("a,b\n1,2\n"), "no kind that mrm knows"),
        (lambda: Path("model").write_bytes(b"\x80\x04cut"), "cannot be loaded"),
        (lambda: joblib.dump({"model": 1}, "model"), "not a model, but a dict"),
        (lambda: joblib.dump(LogisticRegression(), "model"), "has not been fitted"),
        (lambda: Path("model").write_text('<!DOCTYPE a>\n<PMML version="4.4"/>'), "DOCTYPE"),
    ],
)
def test_a_file_that_is_no_model(audited, loans, write, message):
    write()
    with pytest.raises(mrm.InputError, match=message):
        audited(loans, features=["amount"], **FILE)


@pytest.mark.parametrize(
    ("head", "module", "extra"), [(b"CBM1", "catboost", "catboost"), (b"\x08\x08\x12", "onnxruntime", "onnx")]
)
def test_a_missing_extra_gives_the_install_command(audited, loans, monkeypatch, head, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    Path("model").write_bytes(head)
    with pytest.raises(mrm.InputError, match=re.escape(f"pip install 'mrm-audit[{extra}]'")):
        audited(loans, **FILE)
