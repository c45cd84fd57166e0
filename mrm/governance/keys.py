"""A validator's private key, as a PKCS#8 or OpenSSH file."""

import os
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from mrm.errors import InputError
from mrm.governance.signatures import public_key_line
from mrm.io.writing import writing_to

PASSPHRASE = "MRM_KEY_PASSPHRASE"


def _passphrase() -> bytes | None:
    return os.environ.get(PASSPHRASE, "").encode() or None


def new_key(path: Path) -> str:
    """Writes a private key that only its owner may read, and returns the public key."""
    if path.exists():
        raise InputError("This file exists, and a key is never written over.", "Choose another name.", path)
    key, passphrase = Ed25519PrivateKey.generate(), _passphrase()
    locked = serialization.BestAvailableEncryption(passphrase) if passphrase else serialization.NoEncryption()
    with (
        writing_to(path),
        os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file,
    ):
        file.write(key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, locked))
    return public_key_line(key.public_key())


def load_key(path: Path) -> Ed25519PrivateKey:
    make_one = "Make one with `mrm keygen`."
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the key: {error.strerror}.", make_one, path) from None
    is_ssh = b"BEGIN OPENSSH PRIVATE KEY" in content
    load = serialization.load_ssh_private_key if is_ssh else serialization.load_pem_private_key
    for passphrase in dict.fromkeys([_passphrase(), None]):
        try:
            key = load(content, passphrase)
        except (TypeError, ValueError, UnsupportedAlgorithm):
            continue
        if not isinstance(key, Ed25519PrivateKey):
            raise InputError("This is not an Ed25519 key.", make_one, path)
        return key
    remedy = f"If it has a passphrase, put that in {PASSPHRASE}. Otherwise make one with `mrm keygen`."
    raise InputError("This cannot be opened as a private key.", remedy, path)
