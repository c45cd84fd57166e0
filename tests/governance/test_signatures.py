import base64
import hashlib
import json
import shutil
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519

import mrm


@pytest.fixture
def keys(run):
    return {name: run("keygen", f"{name}.pem").out.strip() for name in ("validator", "modeller", "stranger")}


def requiring(keys, number=1):
    return {
        "signatures": {"required": number, "keys": {name: keys[name] for name in ("validator", "modeller")}}
    }


def test_only_a_listed_key_of_someone_but_the_author_counts(small_audit, keys):
    small_audit(policy=requiring(keys), author="Modeller")
    assert "requires 1 signature" in mrm.gate("audit").refusals[0]
    mrm.sign("audit", key="stranger.pem", name="validator")
    assert "is not listed" in mrm.gate("audit").refusals[0]
    mrm.sign("audit", key="modeller.pem", name="someone else")
    assert "modeller is the model's author" in mrm.gate("audit").refusals[0]
    mrm.sign("audit", key="validator.pem")
    assert mrm.gate("audit").passed


def test_signing_twice_counts_once(small_audit, keys):
    small_audit(policy=requiring(keys, 2), author="a third person")
    for _ in range(2):
        mrm.sign("audit", key="validator.pem")
    assert "the audit has 1" in mrm.gate("audit").refusals[0]


def test_independence_cannot_be_shown_without_an_author(small_audit, keys):
    small_audit(policy=requiring(keys))
    mrm.sign("audit", key="validator.pem")
    assert "Add 'author'" in mrm.gate("audit").refusals[0]


def test_a_signature_does_not_carry_over_to_another_seal(small_audit, keys):
    small_audit("signed")
    mrm.sign("signed", key="validator.pem")
    small_audit("other", name="other")
    shutil.copytree("signed/records", "other/records")
    assert "cites another seal" in mrm.verify("other").changes[0]
    (path,) = Path("other/records").iterdir()
    record = json.loads(path.read_text())
    record["seal"] = record["content"]["seal"] = hashlib.sha256(
        Path("other/seal.json").read_bytes()
    ).hexdigest()
    path.unlink()
    rewritten = json.dumps(record).encode()
    path.with_name(f"0001-signature-{hashlib.sha256(rewritten).hexdigest()[:16]}.json").write_bytes(rewritten)
    assert "signature recorded at" in mrm.gate("other").refusals[0]


def test_an_altered_audit_is_not_signed(small_audit, keys, run):
    small_audit()
    Path("audit/verdict.json").write_text("{}")
    assert run("sign", "audit", "--key", "validator.pem").code == 2
    assert not Path("audit/records").exists()


def test_a_key_made_elsewhere_signs_the_documented_message(small_audit):
    key = ed25519.Ed25519PrivateKey.generate()
    forms = serialization.Encoding.PEM, serialization.PrivateFormat.OpenSSH, serialization.NoEncryption()
    Path("id_ed25519").write_bytes(key.private_bytes(*forms))
    small_audit()
    mrm.sign("audit", key="id_ed25519", note="Reviewed")
    content = json.loads(next(Path("audit/records").iterdir()).read_text())["content"]
    signature = base64.b64decode(content.pop("signature"))
    key.public_key().verify(signature, b"mrm signature 1\n" + json.dumps(content, sort_keys=True).encode())
    assert content["seal"] == hashlib.sha256(Path("audit/seal.json").read_bytes()).hexdigest()


def test_keys_are_private_never_overwritten_and_may_have_a_passphrase(small_audit, run, monkeypatch):
    small_audit()
    monkeypatch.setenv("MRM_KEY_PASSPHRASE", "a long phrase")
    assert (run("keygen", "key.pem").code, run("keygen", "key.pem").code) == (0, 2)
    assert Path("key.pem").stat().st_mode & 0o777 == 0o600
    assert run("sign", "audit", "--key", "key.pem").code == 0
    monkeypatch.delenv("MRM_KEY_PASSPHRASE")
    assert "MRM_KEY_PASSPHRASE" in run("sign", "audit", "--key", "key.pem").err


def test_a_key_of_another_kind_is_refused(small_audit):
    forms = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    Path("ec.pem").write_bytes(ec.generate_private_key(ec.SECP256R1()).private_bytes(*forms))
    with pytest.raises(mrm.InputError, match="not an Ed25519 key"):
        mrm.sign(small_audit().folder, key="ec.pem")
