"""`mrm keygen`."""

from pathlib import Path
from typing import Annotated

import typer

from mrm.cli.output import say


def keygen(file: Annotated[Path, typer.Argument(metavar="FILE", help="The private key to write.")]) -> None:
    """Make a validator's key, and print its public half for the policy.

    Set MRM_KEY_PASSPHRASE to encrypt it."""
    from mrm.governance.keys import new_key

    public = new_key(file)
    say(f"Keep {file} secret. List this public key in the policy, under signatures.keys:", error=True)
    say(public)
