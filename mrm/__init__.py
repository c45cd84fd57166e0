"""Document, audit and gate credit risk models.

The names in `__all__` are the public interface. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mrm.errors import InputError
from mrm.own_checks import own_check
from mrm.version import __version__

if TYPE_CHECKING:
    from mrm.workflows.audit import audit
    from mrm.workflows.check import check
    from mrm.workflows.demo import demo
    from mrm.workflows.document import document
    from mrm.workflows.gate import gate
    from mrm.workflows.init import init
    from mrm.workflows.inventory import inventory
    from mrm.workflows.promote import promote
    from mrm.workflows.report import report
    from mrm.workflows.sign import sign
    from mrm.workflows.train import train
    from mrm.workflows.verify import verify

__all__ = [
    "InputError", "__version__", "audit", "check", "demo", "document", "gate", "init", "inventory",
    "own_check", "promote", "report", "sign", "train", "verify",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `mrm --help` and `mrm gate` never wait for pandas or MLflow."""
    if name not in __all__:
        raise AttributeError(f"module 'mrm' has no attribute '{name}'")
    return getattr(import_module(f"mrm.workflows.{name}"), name)


def __dir__() -> list[str]:
    return __all__
