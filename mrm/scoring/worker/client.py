"""An adapter that stands for one in a worker. The worker starts when it is first asked something."""

import pickle
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any

import pandas as pd

from mrm.errors import InputError
from mrm.scoring.adapters.base import Adapter, Facts
from mrm.scoring.adapters.saved import Saved
from mrm.scoring.worker.wire import packed, receive, send, unpacked

_MAIN = Path(__file__).with_name("main.py")
Request = tuple[Any, ...]


@dataclass(frozen=True)
class Order:
    """What a worker is to open. `python` None is the interpreter that mrm runs in, wherever that is."""

    python: str | None
    saved: Saved
    trust: bool


class Worker(Adapter):
    def __init__(self, order: Order, preparation: tuple[Request, ...] = ()) -> None:
        """`preparation` holds what another worker was asked before it predicted."""
        super().__init__(None)
        self._order, self._preparation, self._lock = order, preparation, threading.RLock()
        self._python = order.python or sys.executable
        self._process: subprocess.Popen[bytes] | None = None
        self._stop: Callable[[], object] = lambda: None

    def _start(self) -> "subprocess.Popen[bytes]":
        self._log = TemporaryFile()  # noqa: SIM115
        try:
            pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._log}
            self._process = subprocess.Popen([self._python, "-B", str(_MAIN)], **pipes)
        except OSError as error:
            cause = f"The interpreter cannot be started: {error.strerror}."
            raise InputError(cause, "Correct 'python' under 'model'.", self._python) from None
        self._stop = weakref.finalize(self, _stop, self._process, self._log)
        self.ask("open", self._order.saved, self._order.trust)
        for request in self._preparation:
            self.ask(*request)
        return self._process

    def ask(self, action: str, *arguments: Any) -> Any:
        with self._lock:
            process = self._process or self._start()
            assert process.stdin and process.stdout
            try:
                send(process.stdin, (action, arguments))
                answer, error = receive(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                raise self._stopped(process) from None
            except KeyboardInterrupt:  # its reply would be taken for that to the next request
                process.kill()
                raise
        if error:
            raise error
        return answer

    def close(self) -> None:
        self._stop()

    def _stopped(self, process: "subprocess.Popen[bytes]") -> InputError:
        process.kill()
        code = process.wait()
        self._log.seek(0)
        last = "".join(self._log.read().decode(errors="replace").strip().splitlines()[-1:])[:300]
        cause = f"The process that scores the model stopped with code {code}{f': {last}' if last else ''}."
        remedy = "It needs the Python that saved the model, 3.8 or later, with pandas and its libraries."
        return InputError(cause, remedy, self._python)

    def facts(self) -> Facts:
        facts: Facts = self.ask("facts")
        return facts

    def use_best_trees(self, best: bool) -> None:
        self.ask("use_best_trees", best)
        self._preparation += (("use_best_trees", best),)

    def predict(self, frame: pd.DataFrame) -> Any:
        return unpacked(self.ask("predict", packed(frame)))

    def __reduce__(self) -> tuple[Any, ...]:
        """On Spark, each executor starts a worker of its own, on a copy of the model's files."""
        path = Path(self._order.saved.path)
        files = [(it.relative_to(path.parent), it) for it in [path, *path.rglob("*")] if it.is_file()]
        for folder in map(Path, self._order.saved.code):
            modules = [folder / name for name in self.ask("provenance").own_code]
            found = [it for module in modules for it in [module.with_suffix(".py"), *module.rglob("*.py")]]
            files += [(it.relative_to(folder), it) for it in found if it.is_file()]
        contents = tuple((name.as_posix(), file.read_bytes()) for name, file in files)
        return _elsewhere, (self._order.python, path.name, contents, self._order.trust, self._preparation)


@lru_cache(maxsize=8)
def _elsewhere(
    python: str | None,
    name: str,
    files: tuple[tuple[str, bytes], ...],
    trust: bool,
    preparation: tuple[Request, ...],
) -> Worker:
    scratch = TemporaryDirectory(prefix="mrm-")
    for relative, content in files:
        file = Path(scratch.name, relative)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    worker = Worker(Order(python, Saved(str(Path(scratch.name, name)), (scratch.name,)), trust), preparation)
    weakref.finalize(worker, scratch.cleanup)
    return worker


def _stop(process: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
    process.kill()
    process.wait()
    for stream in filter(None, (process.stdin, process.stdout, log)):
        with suppress(OSError):
            stream.close()
