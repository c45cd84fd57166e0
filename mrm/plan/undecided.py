"""The keys that a drafted plan leaves for its author to choose."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from mrm.errors import InputError
from mrm.io.schema import OneOrMany, Record
from mrm.io.yaml_files import flow
from mrm.units import listed


class UndecidedKeys(Record):
    """`undecided` maps a key to its candidates. It may stay in the plan once the key is set."""

    undecided: dict[str, OneOrMany[Any]] = Field(default_factory=dict)


def require_decided(given: object, source: object) -> None:
    """Comes first, since a plan that lacks these keys may fail its validation in misleading ways."""
    if not isinstance(given, Mapping) or not isinstance(undecided := given.get("undecided"), Mapping):
        return
    remedies = {}
    for key, candidates in undecided.items():
        choices = candidates if isinstance(candidates, list) else [candidates]
        # A key with no value is an answer only where that is one of the candidates.
        if key not in given or (given[key] in (None, [], {}, "") and None not in choices):
            lines = listed((f"`{key}: {flow(choice)}`" for choice in choices), joined_by="or")
            remedies[key] = f"Add {lines}." if lines else f"Set '{key}'."
    if remedies:
        keys = listed(f"'{key}'" for key in remedies)
        cause = f"The keys {keys} are undecided." if len(remedies) > 1 else f"The key {keys} is undecided."
        raise InputError(cause, " ".join(remedies.values()), source)
