"""What MLflow knows about a registered model version and the run that made it."""

from typing import Any

from pydantic import Field

from mrm.evidence import DataRecord
from mrm.io.schema import Record


class VersionRecord(Record):
    number: str
    created: str
    aliases: list[str]
    verdict: str | None


class Lineage(Record):
    """Most fields are empty for a model that was logged with little. `inputs` maps a column to its type."""

    name: str
    version: str
    sha256: str
    description: str | None = None
    run_id: str | None = None
    author: str | None = None
    tags: dict[str, str] = Field(default_factory=dict)
    params: dict[str, str] = Field(default_factory=dict)
    metrics: dict[str, float] = Field(default_factory=dict)
    data: list[DataRecord] = Field(default_factory=list)
    inputs: dict[str, str] = Field(default_factory=dict)
    flavours: list[str] = Field(default_factory=list)
    requirements: list[str] = Field(default_factory=list)
    plan: dict[str, Any] = Field(default_factory=dict)
    contract: dict[str, Any] = Field(default_factory=dict)
    versions: list[VersionRecord] = Field(default_factory=list)
