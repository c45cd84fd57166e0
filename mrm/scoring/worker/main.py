"""The worker. It is run as a script, by an interpreter in which mrm need not be installed."""

from __future__ import annotations

import os
import signal
import sys
import types
import warnings
from pathlib import Path
from typing import IO, Any


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    from mrm.errors import InputError
    from mrm.scoring.adapters.answers import as_table
    from mrm.scoring.adapters.base import Provenance
    from mrm.scoring.adapters.saved import Unloadable, open_saved, versions_here
    from mrm.scoring.worker.wire import packed, receive, send, unpacked

    provenance = Provenance()
    adapters = []
    actions: dict[str, Any] = {
        "open": lambda saved, trust: adapters.append(open_saved(saved, trust, provenance)),
        "provenance": lambda: provenance,
        "versions": versions_here,
        "facts": lambda: adapters[0].facts(),
        "use_best_trees": lambda best: adapters[0].use_best_trees(best),
        "predict": lambda rows: packed(as_table(adapters[0].predict(unpacked(rows)))),
    }
    while True:
        try:
            action, arguments = receive(requests)
        except EOFError:
            return
        try:
            send(replies, (actions[action](*arguments), None))
        except (InputError, Unloadable) as error:
            send(replies, (None, error))
        except Exception as error:  # its class may not exist at the other end
            send(replies, (None, RuntimeError(f"{type(error).__name__}: {error}")))


def _main() -> None:
    # What a model prints must not get among the replies.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    here = Path(__file__).resolve().parent
    # Spark puts a jar on the path, whose folder `org` would hide the Java classes of PMML.
    sys.path[:] = [it for it in sys.path if Path(it).resolve() != here and not it.endswith(".jar")]
    # mrm's own folder stands in for the package, so that no other library comes in from beside it.
    package = types.ModuleType("mrm")
    package.__path__ = [str(here.parents[1])]
    sys.modules["mrm"] = package
    _serve(requests, replies)
    os._exit(0)  # without waiting for threads that a model has left running


if __name__ == "__main__":
    _main()
