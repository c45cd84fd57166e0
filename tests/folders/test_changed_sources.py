"""The gate says which of an audit's files have changed, and is silent on the rest."""

import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
import yaml

import mrm
from mrm.io import fingerprints
from mrm.plan import load_plan
from mrm.workflows.sources.naming import further_files

STORED = Path(__file__).parents[1] / "stored"


def edit(path, old=b"0.6,1", new=b"0.6,0"):
    content = Path(path).read_bytes()
    assert old in content
    Path(path).write_bytes(content.replace(old, new, 1))


def changed(folder="audit", **options):
    return [line.split(" (")[0] for line in mrm.gate(folder, **options).warnings]


def test_changed_data_is_a_warning_everywhere_and_blocks_only_with_strict(audit, run):
    audit()
    edit("loans.csv")
    ran = run("gate", "audit", "--junit", "gate.xml", "--markdown", "gate.md")
    junit = ElementTree.parse("gate.xml")
    warning = "Warning: loans.csv (the data) has changed since the audit. Audit again."
    assert (ran.code, junit.getroot().get("failures"), junit.getroot().get("tests")) == (0, "0", "2")
    assert all(
        warning in text for text in (ran.out, Path("gate.md").read_text(), junit.findtext(".//system-out"))
    )
    strict = mrm.gate("audit", strict=True)
    assert (strict.passed, strict.refusals, strict.warnings) == (
        False,
        [warning.removeprefix("Warning: ")],
        [],
    )


def test_each_yaml_file_counts_by_its_meaning(audit, project):
    project(contract="contract.yaml", waivers="waivers.yaml")
    Path("policy.yaml").rename("base.yaml")
    Path("policy.yaml").write_text("extends: base.yaml\n")
    Path("contract.yaml").write_text("columns: {pd: {min: 0}}\n")
    Path("waivers.yaml").write_text("[]\n")
    audit()
    for path in Path().glob("*.yaml"):
        path.write_text("# Reviewed\n" + yaml.safe_dump(yaml.safe_load(path.read_text()), indent=6))
    assert changed() == []
    edit("plan.yaml", b"target: default", b"target: x")
    edit("base.yaml", b"0.6", b"0.7")
    edit("contract.yaml", b"min", b"max")
    Path("waivers.yaml").write_text("[unfinished")
    assert sorted(changed()) == ["base.yaml", "contract.yaml", "plan.yaml", "waivers.yaml"]
    assert "since the audit, in 'target'." in mrm.gate("audit").warnings[0]
    assert "base.yaml" not in changed(policy="policy.yaml")


@pytest.mark.parametrize(("was", "now"), [("7", "7.0"), ("7.0", "7"), ("7.0", "7.0")])
def test_a_number_counts_by_its_value(audit, project, was, now):
    project(contract="contract.yaml")
    for bound, expected in ((was, None), (now, []), ("7.5", ["contract.yaml"])):
        Path("contract.yaml").write_text(f"columns:\n  x:\n    max: {bound}\n")
        if expected is None:
            audit()
        else:
            assert changed() == expected


def test_every_file_that_a_plan_names_is_followed():
    base = {"name": "book", "target": "y", "id": "id", "date": "day"}
    flows = {"file": "flows.csv", "date": "paid", "recoveries": "amount"}
    loss = {
        "kind": "lgd",
        "target": None,
        "exposure": "ead",
        "workout": {"cash_flows": flows, "discount_rate": 0.05},
        "model": {"file": "a.json"},
        "challengers": [{"uri": "folder"}, {"uri": "models:/b/1"}],
    }
    keys = {
        "macro": {"data": ["m.csv"], "contract": "m.yaml", "factors": ["gdp"]},
        "scenarios": {"base": "s.csv"},
        "backtest": {"scenarios": "past/*.csv", "forecasts": "f.csv"},
    }
    stored = yaml.safe_load((STORED / "format-1/families/lifetime.yaml").read_text())
    plans = [{k: v for k, v in (base | loss).items() if v}, stored | {"lifetime": stored["lifetime"] | keys}]
    assert [{path for _, path in further_files(load_plan(plan))} for plan in plans] == [
        {"flows.csv", "a.json", "folder"},
        {"m.csv", "m.yaml", "s.csv", "past/*.csv", "f.csv"},
    ]


def test_a_model_file_is_followed_and_no_absolute_path_is_recorded(audit, project, tmp_path):
    import skops.io
    from sklearn.linear_model import LogisticRegression

    loans = pd.read_csv("loans.csv")
    skops.io.dump(LogisticRegression().fit(loans[["pd"]], loans.default), "model.skops")
    project(model={"file": "model.skops"})
    whole = {
        name: Path(file).resolve() for name, file in {"data": "loans.csv", "policy": "policy.yaml"}.items()
    }
    audit(Path("audit").resolve(), Path("plan.yaml").resolve(), **whole)
    assert [path for path in Path("audit").glob("*.*") if tmp_path.name in path.read_text()] == []
    skops.io.dump(LogisticRegression(C=0.1).fit(loans[["pd"]], loans.default), "model.skops")
    edit("loans.csv")
    assert changed() == ["loans.csv", "model.skops"]


@pytest.mark.parametrize("data", ["parts", "parts/*.parquet"])
def test_parts_that_came_or_went_are_named_and_files_beside_them_are_not(audit, project, data):
    project(data=data)
    Path("parts").mkdir()
    for name in "ab":
        pd.read_csv("loans.csv").to_parquet(f"parts/{name}.parquet")
    audit()
    for name in ("_SUCCESS", "README.md", ".a.parquet"):
        Path("parts", name).touch()
    assert changed() == []
    Path("parts/b.parquet").rename("parts/c.parquet")
    assert "in b.parquet and c.parquet." in mrm.gate("audit").warnings[0]


def test_files_that_are_touched_absent_or_pointers_give_no_warning(audit):
    audit()
    os.utime("loans.csv", (0, 0))
    assert mrm.gate("audit").notes == []
    Path("loans.csv").write_text(
        f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0' * 64}\nsize 1\n"
    )
    assert mrm.gate("audit").notes == []
    for name in ("loans.csv", "plan.yaml", "policy.yaml"):
        Path(name).unlink()
    answer = mrm.gate("audit", strict=True)
    assert (answer.passed, answer.warnings, "none was compared" in answer.remarks[0]) == (True, [], True)


def test_a_copied_project_is_compared_with_its_own_files(audit):
    audit()
    shutil.copytree(".", "../copy")
    edit("loans.csv")
    assert changed("../copy/audit") == []
    edit("../copy/plan.yaml", b"target: default", b"target: x")
    assert changed("../copy/audit") == ["plan.yaml"]


def test_an_audit_moved_into_another_project_is_not_compared_with_it(audit, project, monkeypatch, tmp_path):
    audit()
    Path("../cards").mkdir()
    shutil.move("audit", "../cards")
    monkeypatch.chdir("../cards")
    project(sound=False, name="cards", data="cards.csv")
    Path("loans.csv").rename("cards.csv")
    answer = mrm.gate("audit")
    assert (answer.warnings, "none was compared" in answer.remarks[0]) == ([], True)
    edit("../project/loans.csv")
    assert changed(plan="../project/plan.yaml") == ["loans.csv"]


@pytest.mark.parametrize("folder", ["audit", "downloads/audit"])
@pytest.mark.parametrize("renamed", ["model", "plan"])
def test_new_data_in_a_copy_blocks_whatever_became_of_the_plan(audit, monkeypatch, renamed, folder):
    audit()
    monkeypatch.chdir(shutil.copytree(".", "../copy"))
    os.renames("audit", folder)
    edit("loans.csv")
    if renamed == "model":
        edit("plan.yaml", b"name: loans", b"name: loans-v2")
    else:
        Path("plan.yaml").rename("pd.yaml")
    answer = mrm.gate(folder, strict=True)
    assert any(line.startswith("loans.csv (the data) has changed") for line in answer.refusals)
    assert "by their names alone" in answer.remarks[0]


def test_a_renamed_model_with_new_data_is_still_compared(audit, project):
    audit()
    project(sound=False, name="cards")
    assert changed() == ["plan.yaml", "loans.csv"]


@pytest.mark.parametrize("data", [None, "delivery.csv"])
@pytest.mark.parametrize("place", ["audit.earlier/*", "audit/.earlier/*", "archive/2024/audit"])
def test_an_audit_that_was_moved_aside_serves_every_command(audit, monkeypatch, tmp_path, place, data):
    if data:
        Path("loans.csv").rename(data)
    audit(data=data)
    if place.startswith("archive"):
        Path(place).parent.mkdir(parents=True)
        shutil.move("audit", place)
    else:
        if "/.earlier" in place:
            Path("audit/.earlier").mkdir()
        audit(data=data)
    (folder,) = Path.cwd().glob(place)
    monkeypatch.chdir(tmp_path)
    assert (mrm.verify(folder, rerun=True).changes, changed(folder)) == ([], [])
    edit(f"project/{data or 'loans.csv'}")
    assert changed(folder) == [data or "loans.csv"]
    Path("look").mkdir()
    Path("look/report.html").write_text("{{ seal }}")
    (report,) = mrm.report(folder, formats="html", templates="look")
    audit("next", "project/plan.yaml", data=f"project/{data or 'loans.csv'}", previous=folder)
    assert report.read_text()[:64] in Path("next/previous.json").read_text()


def test_a_rerun_that_cannot_find_the_data_says_how_to_name_it(audit, monkeypatch, tmp_path):
    audit()
    shutil.move("audit", tmp_path / "away")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(mrm.InputError, match="--plan"):
        mrm.verify("away", rerun=True)
    assert mrm.verify("away", rerun=True, plan="project/plan.yaml").passed


@pytest.mark.parametrize("release", ["format-1", "format-3"])
def test_an_earlier_releases_audit_is_compared_as_far_as_its_digests_go(release):
    shutil.copytree(STORED / release, ".", dirs_exist_ok=True)
    answer = mrm.gate("audit")
    assert (answer.warnings, "only its data and models" in answer.remarks[0]) == ([], True)
    Path("loans.csv.gz").write_bytes(Path("loans.csv.gz").read_bytes()[:-1])
    edit("model/requirements.txt", b"==", b">=")
    assert changed() == ["loans.csv.gz", "model"]


@pytest.mark.parametrize(("most_read", "touched"), [(2**30, "same"), (0, "unsure")])
def test_a_large_file_is_read_only_if_it_was_written_to(monkeypatch, most_read, touched):
    monkeypatch.setattr(fingerprints, "ALWAYS_READ", 0)
    monkeypatch.setattr(fingerprints, "MOST_READ", most_read)
    path, content = Path("large.csv"), b"0.123456789012,\n" * 200_000
    path.write_bytes(content)
    was = fingerprints.fingerprints({"large.csv": path})["large.csv"]
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", None)
        assert fingerprints.state_of(path, was) == "same"
    states = []
    for now in (content, content.replace(b"\n", b"\r\n"), content + b"1\n", content.replace(b"0.1", b"0.2")):
        path.write_bytes(now)
        os.utime(path, (0, 0))
        states.append(fingerprints.state_of(path, was))
    assert states == [touched, touched, "changed", "changed"]
