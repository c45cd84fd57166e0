"""Document, audit and gate credit risk models.

The names in `__all__` are the public interface. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mrm.errors import InputError
from mrm.version import __version__

if TYPE_CHECKING:
    from mrm.workflows.auditing import audit
    from mrm.workflows.checking import check, train
    from mrm.workflows.demo import demo
    from mrm.workflows.gating import gate
    from mrm.workflows.rendering import report

__all__ = ["InputError", "__version__", "audit", "check", "demo", "gate", "report", "train"]

# Imported on first use, so that `mrm --help` and `mrm gate` never wait for pandas or MLflow.
_HOMES = {
    "audit": "workflows.auditing",
    "check": "workflows.checking",
    "demo": "workflows.demo",
    "gate": "workflows.gating",
    "init": "workflows.initialising",
    "report": "workflows.rendering",
    "train": "workflows.checking",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mrm' has no attribute '{name}'")
    return getattr(import_module(f"mrm.{_HOMES[name]}"), name)
