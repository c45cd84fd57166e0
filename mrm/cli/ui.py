"""`mrm ui`."""

from typing import Annotated

import typer


def ui(port: Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 5000) -> None:
    """Start the MLflow UI on the store."""
    from mrm.tracking.ui import serve

    serve(port)
