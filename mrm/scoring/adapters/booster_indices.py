"""Checking the trees of XGBoost and LightGBM in their saved form, before either library reads them."""

from __future__ import annotations

import json
import re
from typing import Any

import numpy as np

from mrm.scoring.adapters.tree_indices import require, require_tree, within
from mrm.scoring.adapters.ubjson import decoded

_UNEVEN = "lists of different lengths"
_OF_SPLITS = ("split_feature", "split_gain", "threshold", "decision_type", "left_child", "right_child")


def checked_xgboost(content: bytes) -> dict[str, Any]:
    """The model in a file of JSON or UBJSON."""
    saved = decoded(content) if content[1:2] == b"L" else json.loads(content)
    saved = saved.get("Model", saved)
    shape, booster = saved["learner"]["learner_model_param"], saved["learner"]["gradient_booster"]
    model = booster.get("gbtree", booster)["model"]
    width, outputs = (
        int(shape["num_feature"]),
        max(int(shape["num_class"]), int(shape.get("num_target", 1)), 1),
    )
    if "trees" not in model:
        require(len(model["weights"]) == (width + 1) * outputs, _UNEVEN)
        return dict(saved)
    trees = model["trees"]
    count = int(model["gbtree_model_param"]["num_trees"])
    require(count == len(trees) == len(model["tree_info"]) == len(booster.get("weight_drop", trees)), _UNEVEN)
    require(sorted(tree["id"] for tree in trees) == list(range(count)), "the number of another")
    within(model["tree_info"], outputs, "outputs")
    within(model.get("iteration_indptr", []), count + 1, "rounds")
    for tree in trees:
        _check_xgboost_tree(tree, width)
    return dict(saved)


def _check_xgboost_tree(tree: dict[str, Any], width: int) -> None:
    left, nodes = np.asarray(tree["left_children"]), int(tree["tree_param"]["num_nodes"])
    lists = ("left_children", "parents", "split_conditions", "default_left", "split_type")
    require([len(tree[name]) == nodes for name in lists if name in tree], _UNEVEN)
    require_tree(left == -1, left, tree["right_children"], tree["split_indices"], width)
    within(np.asarray(tree["parents"])[1:] % 2**31, nodes, "nodes")
    by_level = np.asarray(tree.get("categories_nodes", []))
    if len(by_level):
        starts, sizes = np.asarray(tree["categories_segments"]), np.asarray(tree["categories_sizes"])
        require(len(by_level) == len(starts) == len(sizes), _UNEVEN)
        within(by_level, nodes, "nodes")
        within(np.concatenate([starts, sizes, starts + sizes]), len(tree["categories"]) + 1, "levels")
        within(tree["categories"], 2**24, "levels")


def check_lightgbm(text: str) -> None:
    require("\nend of trees" in text, "been cut short")
    head, *trees = re.split(r"(?m)^(?=Tree=)", text.split("\nend of trees")[0] + "\n")
    shape = _fields(head)
    if "tree_sizes" in shape:
        require(
            [int(size) for size in shape["tree_sizes"]] == [len(tree.encode()) for tree in trees],
            "another size than the file states",
        )
    width = int(shape["max_feature_idx"][0]) + 1
    require(len(shape["feature_names"]) == len(shape["feature_infos"]) == width, _UNEVEN)
    require(shape["num_class"] == shape.get("num_tree_per_iteration", shape["num_class"]), _UNEVEN)
    for tree in trees:
        _check_lightgbm_tree(
            {name: np.array(cells, dtype=float) for name, cells in _fields(tree).items()}, width
        )


def _fields(text: str) -> dict[str, list[str]]:
    return {
        name: [cell for cell in cells.split(" ") if cell]
        for name, cells in re.findall(r"(?m)^(\w+)=(.*)$", text)
    }


def _check_lightgbm_tree(tree: dict[str, Any], width: int) -> None:
    leaves = int(tree["num_leaves"][0])
    require(len(tree["leaf_value"]) == leaves > 0, _UNEVEN)
    require(np.isfinite(tree["leaf_value"]), "a leaf that is no number")
    within(tree.get("leaf_features", []), width, "inputs")
    if leaves == 1:
        return
    of_splits = [*_OF_SPLITS, *(name for name in tree if name.startswith("internal_"))]
    require([len(tree[name]) == leaves - 1 for name in of_splits], _UNEVEN)
    require([len(tree[name]) == leaves for name in ("leaf_weight", "leaf_count") if name in tree], _UNEVEN)
    # A child below zero is a leaf. Number the leaves on from the splits.
    left, right, feature = (
        np.append(tree[name], np.zeros(leaves)) for name in ("left_child", "right_child", "split_feature")
    )
    within(np.concatenate([left, right]) + leaves, 2 * leaves - 1, "nodes")
    left, right = (np.where(side < 0, leaves - 2 - side, side) for side in (left, right))
    require_tree(np.arange(len(left)) >= leaves - 1, left, right, feature, width)
    sets = int(tree["num_cat"][0])
    within(tree["threshold"][tree["decision_type"] % 2 == 1], sets, "sets of levels")
    if sets:
        ends = tree["cat_boundaries"]
        require(len(ends) == sets + 1 and ends[-1] == len(tree["cat_threshold"]), _UNEVEN)
        require(np.diff(ends, prepend=0) >= 0, "an index beyond its sets of levels")
