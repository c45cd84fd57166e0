"""Digests hold on every platform and in every git checkout, and still show each change of meaning."""

import hashlib
import pickle
import shutil
import unicodedata
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

import mrm
from mrm.governance.folder import read_audit
from mrm.io.line_ends import has_digest, unmixed
from mrm.tracking.digests import folder_sha256, model_has_digest
from mrm.workflows.locating import has_model
from mrm.workflows.repeating import job_to_repeat, repeated

STORED = Path(__file__).parents[1] / "stored"
FILES = {
    "MLmodel": b"flavors: {}\r\nrun_id: 1\r\n",
    "conda.yaml": b"name: a\r\n",
    "code/café.py": b"x = 1\ny = 2\n",
    "code.txt": b"one\n",
    "code/Zeta.py": b"z = 3\n",
    "model.bin": b"\0\r\n\1\n",
}


def sha(content):
    return hashlib.sha256(content).hexdigest()


def as_released(files, platform):
    """The formula of earlier releases, with the order of that platform's paths."""
    return sha("".join(f"{sha(files[name])} {name}\n" for name in sorted(files, key=platform)).encode())


def written(files, folder="model"):
    for name, content in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_bytes(content)
    return Path(folder)


def decomposed(files):
    return {unicodedata.normalize("NFD", name): content for name, content in files.items()}


@pytest.mark.parametrize("cloned", ["true", "false"])
def test_a_model_keeps_every_platforms_digest_through_git(checked_out, cloned):
    earlier = {
        as_released(it, on) for it in (FILES, decomposed(FILES)) for on in (PurePosixPath, PureWindowsPath)
    }
    digest = folder_sha256(written(FILES, "repository/model"))
    clone = checked_out("repository", cloned=cloned) / "model"
    assert [name for name in FILES if (clone / name).read_bytes() != FILES[name]] != []
    assert folder_sha256(clone) == folder_sha256(written(decomposed(FILES), "on-a-mac")) == digest
    assert [model_has_digest(clone, it) for it in earlier] == [True] * 4


def test_a_repository_that_is_the_model_has_the_models_digest(checked_out):
    files = FILES | {".gitignore": b"*.log\n"}
    digest = folder_sha256(written(FILES, "alone"))
    assert model_has_digest(written(files), as_released(files, PurePosixPath))
    assert folder_sha256(checked_out("model")) == digest


def test_the_digest_of_a_model_with_lf_is_the_one_that_linux_gave():
    files = FILES | {"MLmodel": b"flavors: {}\n", "conda.yaml": b"name: a\n"}
    assert folder_sha256(written(files)) == as_released(files, PurePosixPath)


def test_a_windows_model_with_many_files_of_code_keeps_its_digest(checked_out):
    files = FILES | {f"code/part_{number}.py": b"pass\n" for number in range(30)}
    written(files, "repository/model")
    assert model_has_digest(checked_out("repository") / "model", as_released(files, PureWindowsPath))


@pytest.mark.parametrize(
    "change",
    [{"model.bin": b"\0\n\1\n"}, {"code.txt": b"one\r"}, {"code.txt": b"one\n\n"}, {"code/more.py": b""}],
)
def test_any_other_change_to_a_model_shows(change):
    digests = [folder_sha256(written(FILES)), as_released(FILES, PureWindowsPath)]
    assert [model_has_digest(written(change), digest) for digest in digests] == [False, False]


@pytest.mark.parametrize(
    ("name", "content"),
    [("model.sav", pickle.dumps({"a": 1}, 0)), ("weights.bin", b"abc\n"), ("weights", b"a" * 9000 + b"\0\n")],
    ids=["a pickle that is text", "a binary suffix", "a late zero"],
)
def test_a_binary_file_that_looks_like_text_stays_exact(name, content):
    Path(name).write_bytes(content.replace(b"\n", b"\r\n"))
    assert not has_digest(Path(name), sha(content))


def test_only_text_with_mixed_line_ends_is_rewritten():
    given = [b"a\r\nb\n", b"a\r\nb\r\n", b"\0\r\nb\n"]
    assert [unmixed("file", content) for content in given] == [b"a\nb\n", *given[1:]]


def test_a_lightgbm_file_with_crlf_is_the_same_model_but_gets_a_warning(caplog):
    text = b"tree\nversion=v4\n"
    Path("model.txt").write_bytes(text.replace(b"\n", b"\r\n"))
    assert (has_model("model.txt", sha(text)), "LightGBM cannot load it" in caplog.text) == (True, True)


def test_a_stored_signed_audit_and_its_model_hold_in_a_checkout_with_crlf(checked_out):
    shutil.copytree(STORED / "format-1", "repository")
    clone = checked_out("repository")
    assert all(b"\r\n" in (clone / name).read_bytes() for name in ("audit/seal.json", "model/MLmodel"))
    found, answer = mrm.verify(clone / "audit"), mrm.gate(clone / "audit", model=clone / "model")
    assert (found.seal, len(found.signatures)) == (sha(Path("repository/audit/seal.json").read_bytes()), 1)
    assert (answer.refusals, answer.warnings) == ([], [])


def test_a_rerun_knows_a_model_by_the_digest_that_windows_gave():
    shutil.copytree(STORED / "format-3", ".", dirs_exist_ok=True)
    files = {path.name: path.read_bytes() for path in Path("model").iterdir()}
    files["MLmodel"] = files["MLmodel"].replace(b"\n", b"\r\n")
    sealed = read_audit(Path("audit")).evidence
    job = job_to_repeat(Path("audit"), sealed, None, None, None, False)
    found = []
    for digest in (as_released(files, PureWindowsPath), "0" * 64):
        models = [sealed.champion.model_copy(update={"sha256": digest})]
        found += [repeated(sealed.model_copy(update={"models": models, "checks": []}), job, ())[0]]
    assert found == [[], ["The model has changed: model no longer has the sealed digest."]]


def test_an_audit_goes_on_in_a_checkout_with_crlf(audit, checked_out, run, monkeypatch):
    audit()
    Path("look").mkdir()
    Path("look/report.html").write_text("<p>One\n<p>Two")
    mrm.report("audit", formats="html", templates="look")
    run("keygen", "../key")
    mrm.sign("audit", key="../key")
    monkeypatch.chdir(checked_out("."))
    assert all(b"\r\n" in Path(name).read_bytes() for name in ("loans.csv", "audit/report.html"))
    mrm.report("audit", formats="pdf")
    mrm.sign("audit", key="../key")
    found = mrm.verify("audit", rerun=True)
    assert (found.changes, found.remarks, len(found.signatures), mrm.gate("audit").notes) == ([], [], 2, [])
    Path("audit/plan.yaml").write_bytes(Path("audit/plan.yaml").read_bytes().replace(b"\r\n", b"\r", 1))
    assert mrm.verify("audit").changes == ["plan.yaml has changed since it was sealed."]
