"""PMML, scored by pypmml, which follows a file's transformations too."""

from __future__ import annotations

import codecs
import json
import math
import os
import re
import shutil
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from mrm.errors import InputError
from mrm.scoring.adapters.base import Adapter, Declared, Facts, Provenance, comes_from, extra
from mrm.scoring.adapters.pmml_card import card_of
from mrm.scoring.adapters.pmml_equations import equation_of

_NUMBERS = ("integer", "float", "double", "real")


class Pmml(Adapter):
    runs_apart = True  # a Java machine, once started, cannot be taken out of a process again

    @classmethod
    def recognises(cls, model: Any) -> bool:
        return comes_from(model, "pypmml")

    @classmethod
    def reads(cls, head: bytes) -> bool:
        return bool(re.search(rb"<(?:\w+:)?PMML[\s>]", head.replace(b"\x00", b""))) and b"<" in head[:16]

    @classmethod
    def load(cls, path: Path, trust: bool, provenance: Provenance) -> Any:
        text = _decoded(path.read_bytes())
        if "<!DOCTYPE" in text:
            raise InputError(
                "The file has a DOCTYPE, which could name other files.", "Remove that declaration."
            )
        root = ElementTree.fromstring(text)
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
            for key in {"column", "outputColumn"} & set(element.attrib):  # these name tags
                element.set(key, element.attrib[key].rpartition(":")[2])
        pypmml = extra("pypmml", "pmml")
        if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
            raise InputError("A PMML model needs Java.", "Install Java 8 or later.")
        pypmml.PMMLContext.getOrCreate(gateway="jpype")  # the other gateway opens a port
        model = pypmml.Model.fromString(text)
        model.setSupplementOutput(True)
        model.document = root
        provenance.saved_with["PMML"] = root.get("version", "")
        for maker in root.findall("Header/Application"):
            provenance.saved_with[maker.get("name", "")] = maker.get("version", "")
        return model

    def facts(self) -> Facts:
        model, root = self.model, getattr(self.model, "document", None)
        names, outputs = list(model.inputNames), model.outputFields
        classes = {
            out.name: str(out.value)
            for out in outputs
            if out.feature == "probability" and out.value is not None
        }
        classes = {
            name: label
            for label, name in {label: name for name, label in reversed(list(classes.items()))}.items()
        }
        main = next((out.name for out in outputs if out.feature == "predictedValue"), None)
        derived = [out.name for out in outputs if out.feature == "transformedValue"]
        card, remarks = (None, []) if root is None else card_of(root, names, self._results)
        remarks += [f"The file also derives {', '.join(derived)}, which 'output' can name."] * bool(derived)
        return Facts(
            f"PMML {model.modelElement}",
            "pypmml",
            names,
            [_declared(field, root) for field in model.inputFields],
            classes=classes,
            main_output=None if classes else main,
            structure=None if root is None else equation_of(root, names),
            card=card,
            remarks=remarks,
        )

    def _results(self, root: Any, rows: list[dict[str, Any]]) -> list[float]:
        """What another document predicts. A row that it refuses has NaN."""
        model = type(self.model).fromString(ElementTree.tostring(root, "unicode"))
        model.setSupplementOutput(True)
        main = next(out.name for out in model.outputFields if out.feature == "predictedValue")
        given = [{name: _cell(cell) for name, cell in row.items() if cell is not None} for row in rows]
        found = [row.get(main) for row in json.loads(model.predict(json.dumps(given)))]
        return [math.nan if value is None else float(value) for value in found]

    def predict(self, frame: pd.DataFrame) -> Any:
        # Given a frame, pypmml keeps ten decimals only, and reads a gap among whole numbers as 0.
        names, columns = self.model.inputNames, [_cells(frame.iloc[:, k]) for k in range(frame.shape[1])]
        rows = [{name: cell for name, cell in zip(names, row) if cell is not None} for row in zip(*columns)]
        table = pd.DataFrame(json.loads(self.model.predict(json.dumps(rows))), columns=self.model.outputNames)
        return table.astype(
            {name: float for name in table if table[name].isna().all() or table[name].dtype.kind == "i"}
        )


def _decoded(content: bytes) -> str:
    stated = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", content)
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if is_wide else stated[1].decode() if stated else "utf-8-sig")
    return re.sub(r"^\s*<\?xml.*?\?>\s*", "", text)


def _declared(field: Any, root: Any) -> Declared:
    if field.dataType != "string":
        return Declared(
            "number" if field.dataType in _NUMBERS else "flag" if field.dataType == "boolean" else "text"
        )
    fields = [] if root is None else root.findall("DataDictionary/DataField")
    levels = tuple(
        value.get("value") for it in fields if it.get("name") == field.name for value in it.findall("Value")
    )
    return Declared("levels", levels=levels) if levels else Declared("text")


def _cells(column: pd.Series) -> list[Any]:
    cells = column.astype(object).where(column.notna(), None).tolist()
    return [_cell(cell) for cell in cells]


def _cell(cell: Any) -> Any:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(cell, float):  # JSON has no infinity, and a field of whole numbers may not take 30.0
        return int(cell) if cell.is_integer() and abs(cell) < 2**53 else float(np.nan_to_num(cell))
    return cell if cell is None or isinstance(cell, (str, int)) else str(cell)
