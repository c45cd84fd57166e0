"""ONNX graphs, scored by onnxruntime."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrm.errors import InputError
from mrm.scoring.adapters.base import Adapter, Declared, Equation, Facts, Provenance, Term, comes_from, extra
from mrm.scoring.adapters.tree_indices import require_tree, unchecked_trees

_KEEP_ORDER = ("Identity", "Cast", "Concat", "Reshape", "Scaler", "Imputer", "Normalizer", "ZipMap")


class Onnx(Adapter):
    def __init__(self, model: Any) -> None:
        if comes_from(model, "onnxruntime"):
            # A session cannot travel to Spark's executors, nor show its graph.
            content = model._model_bytes or Path(model._model_path).read_bytes()
            model = extra("onnx", "onnx").load_from_string(content)
        super().__init__(model)

    def __getstate__(self) -> dict[str, Any]:
        return {"model": self.model}

    @classmethod
    def recognises(cls, model: Any) -> bool:
        return type(model).__name__ in ("ModelProto", "InferenceSession")

    @classmethod
    def reads(cls, head: bytes) -> bool:
        return bool(re.match(rb"\x08[\x01-\x20][\x12\x1a\x22\x28\x32\x3a]", head))

    @classmethod
    def load(cls, path: Path, trust: bool, provenance: Provenance) -> Any:
        extra("onnxruntime", "onnx")
        model = extra("onnx", "onnx").load_from_string(path.read_bytes())
        if any(tensor.external_data for tensor in model.graph.initializer):
            remedy = "Save it as one file, so that its digest covers all of it."
            raise InputError("The model keeps its weights in other files.", remedy)
        _check_trees([*model.graph.node, *(node for part in model.functions for node in part.node)], trust)
        provenance.saved_with.update(
            {model.producer_name: model.producer_version} if model.producer_name else {}
        )
        return model

    @cached_property
    def _session(self) -> Any:
        runtime = extra("onnxruntime", "onnx")
        runtime.disable_telemetry_events()
        options = runtime.SessionOptions()
        options.log_severity_level = 4  # errors come as exceptions too
        return runtime.InferenceSession(self.model.SerializeToString(), options, ["CPUExecutionProvider"])

    @cached_property
    def _widths(self) -> list[int | None]:
        widths = [tensor.shape[-1] if len(tensor.shape) > 1 else 1 for tensor in self._session.get_inputs()]
        return [width if isinstance(width, int) else None for width in widths]

    @cached_property
    def _gap(self) -> str:
        """Text has no gaps in ONNX. An encoder that was fitted with some knows them by Python's word."""
        words = {word for node in self.model.graph.node for word in _attributes(node).get("cats_strings", ())}
        return next((word for word in ("nan", "None") if word.encode() in words), "")

    def facts(self) -> Facts:
        tensors = self._session.get_inputs()
        is_named = len(tensors) > 1 and all(width == 1 for width in self._widths)
        declared = [
            _declared(tensor.type) for tensor, width in zip(tensors, self._widths) for _ in range(width or 0)
        ]
        names, classes = [tensor.name for tensor in tensors] if is_named else [], self._classes()
        return Facts(
            "ONNX model",
            "onnxruntime",
            names,
            declared if None not in self._widths else [],
            classes=dict(enumerate(classes)),
            structure=self._equation(names, len(declared), classes),
        )

    def _classes(self) -> list[Any]:
        for node in reversed(self.model.graph.node):
            for name, labels in _attributes(node).items():
                if name.startswith("classlabels_"):
                    return [label.decode() if isinstance(label, bytes) else label for label in labels]
        return []

    def _equation(self, names: list[str], width: int, classes: list[Any]) -> Equation | None:
        nodes = [node for node in self.model.graph.node if node.op_type not in _KEEP_ORDER]
        if len(nodes) != 1 or not nodes[0].op_type.startswith("Linear") or len(classes) > 2:
            return None
        found = _attributes(nodes[0])
        intercepts = found.get("intercepts", [0.0])
        slopes = np.reshape(found["coefficients"], (len(intercepts), -1))[-1]
        joins = [list(node.input) for node in self.model.graph.node if node.op_type == "Concat"]
        is_direct = len(slopes) == width and joins in ([], [names])
        terms = [
            Term.of_input(place, names) if is_direct else Term(f"column {place + 1}")
            for place in range(len(slopes))
        ]
        terms = [replace(term, value=float(slope)) for term, slope in zip(terms, slopes)]
        if classes and found.get("post_transform") != b"LOGISTIC":
            return None
        is_scaled = any(node.op_type == "Scaler" for node in self.model.graph.node)
        scale = "the log-odds" if classes else "the estimate"
        return Equation(
            terms, Term("Intercept", intercepts[-1]), scale, classes[-1] if classes else None, is_scaled
        )

    def predict(self, frame: pd.DataFrame) -> Any:
        feed, start = {}, 0
        for tensor, width in zip(self._session.get_inputs(), self._widths):
            cells = frame.iloc[:, start : start + (width or frame.shape[1])]
            start += cells.shape[1]
            feed[tensor.name] = self._cells(cells, tensor.type).reshape(
                len(frame), *[-1] * (len(tensor.shape) != 1)
            )
        answers = dict(
            zip([tensor.name for tensor in self._session.get_outputs()], self._session.run(None, feed))
        )
        for answer in answers.values():
            if isinstance(answer, list):
                return pd.DataFrame(answer)[self._classes()].to_numpy()
        floats = {name: answer for name, answer in answers.items() if answer.dtype.kind == "f"} or answers
        if len(floats) == 1:
            return next(iter(floats.values()))
        return {name: answer.ravel() for name, answer in floats.items() if answer.size == len(frame)}

    def _cells(self, cells: pd.DataFrame, kind: str) -> Any:
        declared = _declared(kind)
        if declared.kind == "text":
            return cells.astype(object).where(cells.notna(), self._gap).astype(str).to_numpy(dtype=object)
        exact = cells.astype(float).to_numpy()
        if not str(declared.dtype).startswith("float") and not (exact % 1 == 0).all():
            raise ValueError(f"{cells.columns[0]} must hold whole numbers, with no gaps")
        return (exact if "float" in str(declared.dtype) else cells.to_numpy()).astype(declared.dtype)


def _declared(tensor_type: str) -> Declared:
    kind = tensor_type[len("tensor(") : -1]
    if kind in ("string", "bool"):
        return Declared("text") if kind == "string" else Declared("flag", "bool")
    return Declared("number", {"float": "float32", "double": "float64"}.get(kind, kind))


def _attributes(node: Any) -> dict[str, Any]:
    read = extra("onnx", "onnx").helper.get_attribute_value
    return {attribute.name: read(attribute) for attribute in node.attribute}


def _check_trees(nodes: list[Any], trust: bool) -> None:
    """onnxruntime itself compares the columns with those of its input."""
    for node in nodes:
        found = _attributes(node)
        for value in found.values():
            _check_trees(list(getattr(value, "node", ())), trust)
        if node.op_type == "TreeEnsemble" and not trust:
            raise unchecked_trees("ONNX's TreeEnsemble")
        if "nodes_treeids" in found:
            keys = ("treeids", "nodeids", "truenodeids", "falsenodeids", "featureids", "modes")
            for _, tree in pd.DataFrame({key: found[f"nodes_{key}"] for key in keys}).groupby("treeids"):
                places, is_leaf = pd.Index(tree.nodeids), (tree.modes == b"LEAF").to_numpy()
                left, right = places.get_indexer(tree.truenodeids), places.get_indexer(tree.falsenodeids)
                require_tree(is_leaf, left, right, tree.featureids, 2**31)
