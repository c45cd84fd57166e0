"""Document, audit and gate credit risk models.

The names in `__all__` are the public interface. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mrm.errors import InputError
from mrm.own_checks import own_check
from mrm.version import __version__

if TYPE_CHECKING:
    from mrm.workflows.auditing import audit
    from mrm.workflows.checking import check, train
    from mrm.workflows.demo import demo
    from mrm.workflows.documenting import document
    from mrm.workflows.gating import gate
    from mrm.workflows.initialising import init
    from mrm.workflows.listing import inventory
    from mrm.workflows.rendering import report
    from mrm.workflows.signing import promote, sign
    from mrm.workflows.verifying import verify

__all__ = [
    "InputError", "__version__", "audit", "check", "demo", "document", "gate", "init", "inventory",
    "own_check", "promote", "report", "sign", "train", "verify",
]  # fmt: skip

# Imported on first use, so that `mrm --help` and `mrm gate` never wait for pandas or MLflow.
_HOMES = {
    "audit": "auditing",
    "check": "checking",
    "demo": "demo",
    "document": "documenting",
    "gate": "gating",
    "init": "initialising",
    "inventory": "listing",
    "promote": "signing",
    "report": "rendering",
    "sign": "signing",
    "train": "checking",
    "verify": "verifying",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mrm' has no attribute '{name}'")
    return getattr(import_module(f"mrm.workflows.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
