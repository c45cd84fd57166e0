"""Importing a library as though some others were not installed."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_IMPORTING = threading.Lock()  # batches are validated in threads


@contextmanager
def hidden_modules(*names: str, even_if_imported: bool = False) -> Iterator[None]:
    """Within the block, importing one of `names` raises ImportError."""
    with _IMPORTING:
        hidden = [name for name in names if even_if_imported or name not in sys.modules]
        imported = {name: sys.modules[name] for name in hidden if name in sys.modules}
        sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
        try:
            yield
        finally:
            for name in hidden:
                del sys.modules[name]
            sys.modules.update(imported)
