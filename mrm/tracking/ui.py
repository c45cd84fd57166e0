"""Starting the MLflow UI."""

import os
import subprocess
import sys

from mrm.errors import InputError
from mrm.tracking.store import store_folder, tracking_uri, without_credentials

HOST = "127.0.0.1"


def serve(port: int) -> int:
    """Runs until it is interrupted. Returns the server's exit code."""
    uri = tracking_uri()
    if uri.startswith(("http://", "https://")):
        cause = "MLFLOW_TRACKING_URI names a server, which has a UI of its own."
        raise InputError(cause, "Open that address in a browser.", without_credentials(uri))
    folder = store_folder(uri)
    if folder and not folder.is_dir():
        raise InputError("There is no MLflow store here.", "Run `mrm train` or `mrm audit` first.", folder)
    command = [
        sys.executable,
        "-m",
        "mlflow",
        "server",
        "--host",
        HOST,
        "--port",
        str(port),
        "--workers",
        "1",
    ]
    # The URI goes by the environment, since a command line shows its password to other users.
    settings = {"MLFLOW_BACKEND_STORE_URI": uri, "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    return subprocess.run(
        [*command, "--no-serve-artifacts"], env=os.environ | settings, check=False
    ).returncode
