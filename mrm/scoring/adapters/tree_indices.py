"""Checking a tree's indices. Compiled code follows them unchecked, so a wrong one ends the process."""

from __future__ import annotations

from typing import Any, Iterator

import numpy as np

from mrm.errors import InputError

_PASS_ROWS_ON = (
    "sklearn.tree.",
    "sklearn.ensemble._forest",
    "sklearn.ensemble._gb",
    "sklearn.ensemble._hist",
)


def unchecked_trees(what: str) -> InputError:
    cause = f"mrm cannot check the indices in {what}, and a damaged one could crash the process."
    return InputError(cause, "If you trust the file, add --trust-model.")


def require(holds: Any, what: str) -> None:
    if not np.all(holds):
        raise InputError(f"The model is damaged: a tree has {what}.", "Have its author save it again.")


def within(indices: Any, end: Any, what: str) -> None:
    indices = np.asarray(indices)
    require((indices >= 0) & (indices < end), f"an index beyond its {what}")


def require_tree(is_leaf: Any, left: Any, right: Any, feature: Any, width: int) -> None:
    """The first node is the root. As no node has two parents and the root has none, every path ends."""
    require(0 < len(is_leaf) == len(left) == len(right) == len(feature), "lists of different lengths")
    splits = ~np.asarray(is_leaf, dtype=bool)
    children = np.concatenate([np.asarray(left)[splits], np.asarray(right)[splits]])
    within(children, len(splits), "nodes")
    require(len(np.unique(children)) == len(children) and children.all(), "a loop")
    within(np.asarray(feature)[splits], width, "inputs")


def parts_of(model: Any) -> Iterator[tuple[Any, int | None]]:
    """Every object inside a model, with the number of columns that its rows are sure to have."""
    waiting: list[tuple[Any, int | None]] = [(model, None)]
    seen = set()
    while waiting:
        part, width = waiting.pop()
        if isinstance(part, (str, bytes, int, float, type, type(np))) or (id(part), width) in seen:
            continue
        seen.add((id(part), width))
        if isinstance(part, dict):
            inner = list(part.values())
        elif isinstance(part, (list, tuple)):
            inner = list(part)
        elif isinstance(part, np.ndarray):
            inner = list(part.ravel()) if part.dtype == object else []
        else:
            state = getattr(part, "__dict__", {})
            if any(kind.__module__.startswith(_PASS_ROWS_ON) for kind in type(part).__mro__):
                width = min(filter(None, [width, state.get("n_features_in_")]), default=None)
            elif not type(part).__name__.endswith("Tree"):
                width = None
            yield part, width
            inner = list(state.values())
        waiting += [(each, width) for each in inner]


def check_trees(model: Any) -> None:
    """Those of scikit-learn, which are harmless until they predict."""
    for part, width in parts_of(model):
        name = f"{type(part).__module__}.{type(part).__name__}"
        if name == "sklearn.tree._tree.Tree":
            require(0 < part.node_count <= part.capacity, "more nodes than it holds")
            left = part.children_left
            require_tree(
                left == -1,
                left,
                part.children_right,
                part.feature,
                min(width or 0, part.n_features) or part.n_features,
            )
        elif name.startswith("sklearn.") and name.endswith(".TreePredictor"):
            nodes = part.nodes
            require_tree(nodes["is_leaf"], nodes["left"], nodes["right"], nodes["feature_idx"], width or 0)
            if "bitset_idx" in nodes.dtype.names:
                by_level = nodes[(nodes["is_categorical"] > 0) & (nodes["is_leaf"] == 0)]
                within(by_level["bitset_idx"], len(part.raw_left_cat_bitsets), "sets of levels")
        elif name.startswith("sklearn.neighbors.") and name.endswith("Tree"):
            _check_neighbours(*part.get_arrays())


def _check_neighbours(rows: Any, order: Any, nodes: Any, bounds: Any) -> None:
    require(
        len(order) == len(rows) and bounds.shape[1:] == (len(nodes), rows.shape[1]),
        "lists of different lengths",
    )
    within(order, len(rows), "rows")
    within(np.concatenate([nodes["idx_start"], nodes["idx_end"]]), len(rows) + 1, "rows")
    within(2 * np.flatnonzero(nodes["is_leaf"] == 0) + 2, len(nodes), "nodes")
