"""A real MLflow server on 127.0.0.1, reached by a URI that holds credentials."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import mrm
from mrm.io.credentials import without_credentials


@pytest.fixture
def server(store):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = {"host": "127.0.0.1", "port": port, "workers": 1, "backend-store-uri": store}
    command = [sys.executable, "-m", "mlflow", "server", *(f"--{key}={it}" for key, it in options.items())]
    quiet = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_DISABLE_TELEMETRY": "true"}
    quiet["MLFLOW_MODEL_CATALOG_URI"] = ""
    process = psutil.Popen(command, env=os.environ | quiet, stdout=subprocess.DEVNULL)
    try:
        for _ in range(1200):
            assert process.poll() is None, "The server stopped."
            with socket.socket() as probe:
                if not probe.connect_ex(("127.0.0.1", port)):
                    break
            time.sleep(0.2)
        yield f"127.0.0.1:{port}"
    finally:
        for child in process.children(recursive=True) if process.poll() is None else ():
            child.kill()
        process.kill()
        process.wait()


def test_train_audit_and_gate_on_a_server_and_no_credential_is_kept(
    server, scores_plan, run, watch, monkeypatch, caplog
):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://anna:s3cr3t@{server}")
    monkeypatch.setenv("MRM_DEBUG", "1")
    plan = scores_plan(model={"train": "logistic"}, features=["income", "utilisation"])
    with watch() as seen:
        ran = [
            run("audit", plan, "--out", "audit", "--only", "discrimination,calibration", "--no-report"),
            run("report", "audit", "--formats", "html"),
            run("gate", "models:/loans/1", "--junit", "junit.xml"),
            run("inventory"),
            run("gate", "models:/loans/2"),
            run("ui"),
        ]
        assert mrm.gate("models:/loans/1").seal == mrm.verify("audit").seal
    assert ([one.code for one in ran], seen.hosts) == ([0, 0, 0, 0, 2, 2], {"127.0.0.1"})
    assert {path.name for path in Path("mlartifacts").rglob("*")} >= {"MLmodel", "seal.json", "report.html"}
    assert "s3cr3t" not in caplog.text + "".join(one.out + one.err for one in ran)
    assert [path for path in Path().rglob("*") if path.is_file() and b"s3cr3t" in path.read_bytes()] == []


def test_credentials_written_in_a_plan_stay_out_of_the_audit(small_audit):
    done = small_audit(purpose="Logged at postgresql://anna:s3cr3t@127.0.0.1/mlflow")
    assert done.evidence.plan["purpose"] == "Logged at postgresql://127.0.0.1/mlflow"
    assert [path for path in Path("audit").rglob("*.*") if b"s3cr3t" in path.read_bytes()] == []


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("http://anna:p@ss/w0rd@127.0.0.1:5000/api", "http://127.0.0.1:5000/api"),
        ("https://t0ken@127.0.0.1", "https://127.0.0.1"),
        ("mysql://127.0.0.1/db?user=a&password=b&ssl=1", "mysql://127.0.0.1/db?user=a&password=hidden&ssl=1"),
        ("mssql://?odbc_connect=PWD%3Db", "mssql://?odbc_connect=hidden"),
        ("http://127.0.0.1:5000/loans@champion", "http://127.0.0.1:5000/loans@champion"),
        ("models:/loans@champion", "models:/loans@champion"),
    ],
)
def test_forms_of_credentials(text, kept):
    assert without_credentials(text) == kept
