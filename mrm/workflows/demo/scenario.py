"""One model of the simulated bank."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Scenario:
    """`plan` needs a `name` and a `purpose`. Its paths are relative to the demo's folder of inputs."""

    order: int
    plan: dict[str, Any]
