import socket
import sys
from contextlib import contextmanager
from dataclasses import dataclass, field

import pytest

_CALLS = ("socket.connect", "socket.sendto", "socket.sendmsg")
_LOOK_UPS = ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr")


@dataclass
class Seen:
    """Every host that Python tried to reach or look up, and every file that it opened."""

    hosts: set = field(default_factory=set)
    files: set = field(default_factory=set)


@pytest.fixture(scope="session")
def watch():
    """`with watch() as seen` records, and stops any call for a host but 127.0.0.1 before it is made."""
    watching = []

    def hook(event, arguments):
        if not watching:
            return
        if event == "open":
            watching[-1].files.add(str(arguments[0]))
        elif event in _LOOK_UPS or (event in _CALLS and isinstance(arguments[1], tuple)):
            host = arguments[0] if event in _LOOK_UPS else arguments[1][0]
            watching[-1].hosts.add(host)
            if host != "127.0.0.1":
                raise ConnectionRefusedError(f"The test blocked a call for {host}")

    sys.addaudithook(hook)  # it cannot be removed, so it idles between uses

    @contextmanager
    def watch():
        watching.append(Seen())
        try:
            yield watching[-1]
        finally:
            watching.pop()

    return watch


@pytest.fixture(scope="session")
def closed_port():
    """Held but never listened on, so that nothing else can answer there."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]
