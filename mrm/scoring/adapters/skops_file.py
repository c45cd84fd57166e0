"""Files of skops, which run no code as long as every type in them is known."""

from __future__ import annotations

import json
import zipfile
from pathlib import Path
from typing import Any, Iterator

from mrm.errors import InputError
from mrm.scoring.adapters.base import Adapter, Provenance, needs_trust
from mrm.scoring.adapters.booster_indices import check_lightgbm, checked_xgboost
from mrm.scoring.adapters.pickled import note_libraries, noting_versions
from mrm.scoring.adapters.tree_indices import check_trees
from mrm.scoring.adapters.trust import is_allowed


class Skops(Adapter):
    @classmethod
    def reads(cls, head: bytes) -> bool:
        return head.startswith(b"PK\x03\x04")

    @classmethod
    def load(cls, path: Path, trust: bool, provenance: Provenance) -> Any:
        import skops.io

        with zipfile.ZipFile(path) as archive:
            if "schema.json" not in archive.namelist():
                raise InputError(
                    "This archive is no model that skops saved.", "Unpack it, and name the model's file."
                )
            unknown = skops.io.get_untrusted_types(file=path)
            foreign = [name for name in unknown if not is_allowed(name)]
            if foreign and not trust:
                raise needs_trust(f"it holds types that mrm does not know ({', '.join(foreign[:5])})")
            schema = json.loads(archive.read("schema.json"))
            _check_boosters(archive, schema, unknown)
        provenance.saved_with["skops"] = str(schema.get("_skops_version"))
        with noting_versions(provenance):
            model = skops.io.load(path, trusted=unknown)
        note_libraries(model, provenance)
        check_trees(model)
        return model


def _check_boosters(archive: zipfile.ZipFile, schema: Any, types: list[str]) -> None:
    """Before they are loaded, since loading alone can crash."""
    for node in _nodes(schema) if any(name.endswith(".Booster") for name in types) else ():
        content = node.get("content")
        if "xgboost.core.Booster" in types and node.get("__loader__") in ("BytearrayNode", "BytesNode"):
            checked_xgboost(archive.read(node["file"]))
        elif node.get("__loader__") == "JsonNode" and "Tree=" in str(content):
            check_lightgbm(json.loads(str(content)))


def _nodes(part: Any) -> Iterator[dict[str, Any]]:
    if isinstance(part, dict):
        yield part
    for inner in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
        yield from _nodes(inner)
