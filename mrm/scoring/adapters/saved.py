"""Opening a saved model, in this process or in a worker."""

from __future__ import annotations

import platform
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from mrm.errors import InputError
from mrm.scoring.adapters.base import Adapter, Provenance, installed, needs_trust
from mrm.scoring.adapters.registry import adapter_for, reader_of

_ALWAYS_NOTED = ("numpy", "pandas")


@dataclass(frozen=True)
class Saved:
    """`path` is a model's file, or the folder of a pyfunc. `code` holds folders of its own modules."""

    path: str
    code: tuple[str, ...] = ()


class Unloadable(Exception):
    """The model's own library, or its own code, failed."""


def open_saved(saved: Saved, trust: bool, provenance: Provenance) -> Adapter:
    """`provenance` keeps what was learnt even if loading fails, since that may be the reason."""
    path = Path(saved.path)
    try:
        if path.is_dir():
            if not trust:
                raise needs_trust("it is a pyfunc")
            from mrm.tracking.pyfunc import load_pyfunc

            return adapter_for(load_pyfunc(path))
        with _importing_from(saved.code if trust else (), provenance):
            return adapter_for(reader_of(path).load(path, trust, provenance))
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # a model's own code can raise anything
        raise Unloadable(f"{type(error).__name__}: {error}") from error


def versions_here(libraries: list[str]) -> dict[str, str]:
    found = {name: installed(name) for name in dict.fromkeys([*libraries, *_ALWAYS_NOTED])}
    return {"python": platform.python_version(), **{name: it for name, it in found.items() if it}}


@contextmanager
def _importing_from(folders: tuple[str, ...], provenance: Provenance) -> Iterator[None]:
    before, writes = set(sys.modules), sys.dont_write_bytecode
    sys.path[:0], sys.dont_write_bytecode = folders, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes
        for folder in folders:
            sys.path.remove(folder)
    roots = {Path(folder) for folder in folders}
    for name in sorted(set(sys.modules) - before):
        file = Path(getattr(sys.modules[name], "__file__", None) or "")
        if "." not in name and (file.parent.parent if file.stem == "__init__" else file.parent) in roots:
            provenance.own_code.append(name)
