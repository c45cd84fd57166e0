"""`mrm sign`: a validator's signature on an audit."""

from pathlib import Path

from mrm.governance.audit_state import require_intact
from mrm.governance.signatures import Signature, add_signature
from mrm.io.stamps import user_name
from mrm.workflows.locating import FilePath, located, publish


def sign(target: FilePath, *, key: FilePath, name: str | None = None, note: str | None = None) -> Signature:
    """Sign the seal of an audit folder, or of a registered model's audit, with an Ed25519 private key."""
    from mrm.governance.keys import load_key

    private_key = load_key(Path(key))
    with located(target) as found:
        require_intact(found.name, found.problems)
        signature = add_signature(found.folder, private_key, name or user_name(), note)
        publish(found.folder, found.run_id)
    return signature
