"""One writer at a time, and a finished audit that is never lost."""

import errno
import multiprocessing
import os
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest

import mrm
from mrm.governance.folder import write_audit
from mrm.governance.placing import copy_of
from mrm.governance.seal import seal_id
from mrm.io.locking import locked


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


@pytest.fixture
def paused(fork):
    """Starts a job in another process, and returns once it has come to the named function."""

    def start(job, at):
        arrived = multiprocessing.get_context("fork").Event()
        process = fork(
            lambda: (pytest.MonkeyPatch().setattr(at, lambda *_: (arrived.set(), time.sleep(300))), job())
        )
        assert arrived.wait(120)
        return process

    return start


@pytest.mark.parametrize("at", ["measure", "_render"])
def test_every_other_writer_is_refused_until_the_first_is_killed(audit, paused, run, at):
    audit()
    run("keygen", "key")
    Path("link").symlink_to("audit")
    first = paused(lambda: audit(report=True), f"mrm.workflows.audit.{at}")
    for command in (
        ["audit", "plan.yaml", "--out", "link"],
        ["report", "audit"],
        ["sign", "audit", "--key", "key"],
        ["promote", "audit"],
        ["demo", "--out", "audit"],
    ):
        ran = run(*command)
        assert (ran.code, ran.err.count("\n"), "Another mrm command is writing" in ran.err) == (2, 1, True)
    assert mrm.verify("audit").passed
    first.kill()
    first.join()
    found = mrm.verify("audit")
    assert (found.passed, found.remarks) == (True, [])
    assert run("sign", "audit", "--key", "key").code == 0
    assert list(Path().rglob(".*")) == []


def test_a_first_audit_that_was_killed_passes_nothing_and_blocks_no_later_one(audit, paused, run):
    first = paused(audit, "mrm.workflows.audit.measure")
    first.kill()
    first.join()
    gated = run("gate", "audit")
    assert (gated.code, "unfinished" in gated.err) == (2, True)
    audit()
    assert (mrm.gate("audit").passed, Path("audit.earlier").exists()) == (True, False)


def test_another_thread_is_refused_too(audit):
    with (
        locked(Path("audit")),
        ThreadPoolExecutor() as pool,
        pytest.raises(mrm.InputError, match="Another mrm"),
    ):
        pool.submit(audit).result()


def test_processes_that_take_turns_never_hold_the_lock_together(fork):
    def add_one_each_turn():
        for _ in range(40):
            for _ in count():
                with suppress(mrm.InputError), locked(Path("shared")):
                    Path("shared/count").write_text(str(int(Path("shared/count").read_text()) + 1))
                    break

    Path("shared").mkdir()
    Path("shared/count").write_text("0")
    for process in [fork(add_one_each_turn) for _ in range(3)]:
        process.join(120)
    assert (Path("shared/count").read_text(), names("shared")) == ("120", ["count"])


def test_a_failed_audit_leaves_no_folder(audit):
    Path("loans.csv").unlink()
    with pytest.raises(mrm.InputError, match="no such data file"):
        audit("new/audit")
    assert not Path("new").exists()


def test_a_gate_does_not_answer_from_two_audits(audit, project, monkeypatch):
    project(sound=False)
    audit()
    read = sys.modules[mrm.gate.__module__].read_audit
    monkeypatch.setattr(
        "mrm.workflows.gate.read_audit", lambda folder: (project(), audit(), read(folder))[-1]
    )
    with pytest.raises(mrm.InputError, match="Another audit replaced this one"):
        mrm.gate("audit")


def refuse(monkeypatch, code, when):
    real = Path.rename

    def rename(path, to):
        if when(path, Path(to)):
            raise OSError(code, os.strerror(code))
        return real(path, to)

    monkeypatch.setattr(Path, "rename", rename)


def test_a_folder_that_cannot_be_renamed_is_filled_in_place(audit, project, monkeypatch):
    """As on Windows, where the lock's open file holds the folder."""
    refuse(monkeypatch, errno.EACCES, lambda path, _: path.name == "audit")
    project(sound=False)
    audit()
    Path("audit/notes.txt").write_text("On the first audit")
    project()
    audit()
    (earlier,) = Path("audit.earlier").iterdir()
    assert (mrm.gate("audit").passed, mrm.gate(earlier).passed, mrm.verify(earlier).passed) == (
        True,
        False,
        True,
    )
    assert set(names(earlier)) - set(names("audit")) == {"notes.txt"}
    assert list(Path().rglob(".*")) == []


@pytest.mark.parametrize("mount", ["--bind volume parent/out", "-t tmpfs none parent/out"])
def test_a_real_mount_point_in_a_read_only_folder_keeps_every_audit(audit, project, checkout, mount):
    if not shutil.which("unshare") or subprocess.run(["unshare", "-rm", "true"], check=False).returncode:
        pytest.xfail("This system lets no user make a mount.")
    project(sound=False)
    audit("first")
    project()
    audit("second")
    Path("volume").mkdir()
    Path("parent/out").mkdir(parents=True)
    Path("place.py").write_text(
        "from pathlib import Path\n"
        "from mrm.governance.folder import read_audit, write_audit\n"
        "from mrm.governance.placing import require_usable\n"
        "for name in ('first', 'second'):\n"
        "    require_usable(Path('parent/out'))\n"
        "    write_audit(read_audit(Path(name)), Path('parent/out'), {}, Path(), {})\n"
    )
    script = (
        f"mount --bind parent parent && mount -o remount,bind,ro parent && mount {mount} && "
        'mkdir parent/out/lost+found && "$0" place.py && cp -r parent/out copy'
    )
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    subprocess.run(["unshare", "-rm", "sh", "-c", script, sys.executable], check=True, env=environment)
    (earlier,) = Path("copy/.earlier").iterdir()
    assert (mrm.gate("copy").passed, mrm.gate(earlier).passed, mrm.verify(earlier).passed) == (
        True,
        False,
        True,
    )
    with copy_of(Path("copy")) as for_mlflow:
        assert set(names("copy")) - set(names(for_mlflow)) == {".earlier", "lost+found"}


def test_a_kill_at_any_step_in_place_leaves_no_mixture_that_passes(audit, project, fork):
    sound = audit("sound")
    project(sound=False)
    audit("rejected")
    for step in count(1):
        shutil.rmtree("work", ignore_errors=True)
        shutil.copytree("rejected", "work/audit")
        Path("work/audit/.gitkeep").touch()

        def save(steps=count(1), step=step):  # noqa: B008
            for name in ("replace", "rename", "unlink"):
                real = getattr(Path, name)
                setattr(
                    Path,
                    name,
                    lambda *a, real=real, **k: os._exit(9) if next(steps) == step else real(*a, **k),
                )
            write_audit(sound, Path("work/audit"), {}, Path(), {})

        (process := fork(save)).join(120)
        sealed = [path.parent for path in Path("work").rglob("seal.json")]
        assert seal_id(Path("rejected")) in {mrm.verify(it).seal for it in sealed if "partial" not in it.name}
        assert Path("work/audit/seal.json").exists() or not mrm.gate("work/audit").passed
        assert not Path("work/audit/seal.json").exists() or mrm.verify("work/audit").passed
        if process.exitcode == 0:
            break
    assert (step > 20, mrm.gate("work/audit").passed, Path("work/audit/.gitkeep").exists()) == (
        True,
        True,
        True,
    )


def test_a_link_stays_a_link(audit, tmp_path):
    Path("audit").symlink_to(tmp_path / "elsewhere/audit")
    audit()
    audit()
    assert (Path("audit").is_symlink(), names(tmp_path / "elsewhere")) == (True, ["audit", "audit.earlier"])
    assert mrm.verify("audit", rerun=True).passed


def test_the_current_folder_is_refused_before_any_work(audit, monkeypatch, run):
    Path("here").mkdir()
    monkeypatch.chdir("here")
    ran = run("audit", "../plan.yaml", "--out", ".")
    assert (ran.code, "current folder" in ran.err, "Reading" in ran.err, names(".")) == (2, True, False, [])


@pytest.mark.parametrize("mishap", ["the last rename fails", "the folder becomes a file"])
def test_an_audit_that_cannot_be_placed_is_kept_and_the_error_says_where(audit, monkeypatch, mishap):
    if mishap == "the last rename fails":
        refuse(monkeypatch, errno.EIO, lambda _, to: to.name == "audit")
    else:
        judge = sys.modules[mrm.audit.__module__].judge
        spoil = lambda *a, **k: (shutil.rmtree("audit"), Path("audit").touch(), judge(*a, **k))[-1]  # noqa: E731
        monkeypatch.setattr("mrm.workflows.audit.judge", spoil)
    with pytest.raises(mrm.InputError, match="finished audit is kept in") as raised:
        audit()
    kept = re.search(r"kept in (\S+)", str(raised.value))[1]
    assert (mrm.gate(kept).passed, mrm.verify(kept, rerun=True).changes) == (True, [])


@pytest.mark.parametrize("held", ["plan", "data", "policy", "text"])
def test_an_audit_folder_that_holds_an_input_is_refused_before_any_work(audit, project, monkeypatch, held):
    audit()
    Path("purpose.md").write_text("Simulated loans.")
    file = {"plan": "plan.yaml", "data": "loans.csv", "policy": "policy.yaml", "text": "purpose.md"}[held]
    path = shutil.copy(file, f"audit/my-{file}")
    if held != "plan":
        project(**({"report": {"text": {"scope": path}}} if held == "text" else {held: path}))
    before = names("audit")
    monkeypatch.setattr("mrm.workflows.audit.measure", None)
    with pytest.raises(mrm.InputError, match=f"holds .*my-{file}"):
        audit(**({"plan": path, "policy": "policy.yaml"} if held == "plan" else {}))
    assert (names("audit"), Path("audit.earlier").exists()) == (before, False)


@pytest.mark.parametrize("stays", [False, True])
def test_other_files_that_move_with_the_earlier_audit_are_named(audit, monkeypatch, stays):
    warnings = []
    monkeypatch.setattr("mrm.progress.warn", warnings.append)
    audit()
    Path("audit/notes.txt").write_text("Signed off.")
    if stays:
        Path("audit/.gitkeep").touch()
    audit()
    audit()
    assert [line.split(": ")[-1] for line in warnings] == ["notes.txt."]


def test_a_name_that_is_too_long_is_not_blamed_on_space(audit):
    with pytest.raises(mrm.InputError, match="shorter name"):
        audit("a" * 300)
