"""One writer to a folder. The system holds the lock, so it ends with its process, however that ends."""

import errno
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from mrm import progress
from mrm.errors import InputError
from mrm.io.writing import writing_to

# Inside the folder: the one place that every user, container and mount of it has in common.
LOCK = ".mrm.lock"
_NO_LOCKS = (errno.ENOLCK, errno.ENOTSUP)
_held: set[tuple[int, int, Path]] = set()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Makes the folder if need be, and removes it again if nothing was written. A holder may lock again."""
    place = folder.resolve()
    holder = (os.getpid(), threading.get_ident(), place)
    if holder in _held:
        yield
        return
    with ExitStack() as stack:
        with writing_to(folder):
            for missing in reversed([it for it in (place, *place.parents) if not it.exists()]):
                missing.mkdir(exist_ok=True)
                stack.callback(_remove_if_empty, missing)
            stack.callback(_release, _acquire(folder, place / LOCK), place / LOCK)
        _held.add(holder)
        stack.callback(_held.discard, holder)
        yield


def _acquire(folder: Path, path: Path) -> FileLock:
    lock = FileLock(path, mode=0o666)  # a file that a killed process leaves must not shut out other users
    try:
        lock.acquire(blocking=False)
    except Timeout:
        remedy = "Wait until it has finished, or name another folder."
        raise InputError("Another mrm command is writing to this folder.", remedy, folder) from None
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        progress.warn(f"The file system of {folder} has no locks. Run one command on it at a time.")
    return lock


def _release(lock: FileLock, path: Path) -> None:
    """Only the holder may remove the file, except on Windows, which removes none that is open."""
    if sys.platform == "win32":
        lock.release()
    with suppress(OSError):
        path.unlink()
    lock.release()


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
