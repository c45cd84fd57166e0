"""Which input a part of a PMML file depends on, and the ranges and levels on which it is constant."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Iterator

from mrm.points.card import Bin, Interval
from mrm.scoring.adapters.trial_rows import UNSEEN, NoCard

_PREDICATES = ("SimplePredicate", "SimpleSetPredicate")
_COMPARING = (*_PREDICATES, "CategoricalPredictor", "Discretize", "NormDiscrete", "FieldColumnPair")
_BY_ORDER = ("lessThan", "lessOrEqual", "greaterThan", "greaterOrEqual")
_TESTS = (*_BY_ORDER, "equal", "notEqual", "isIn", "isNotIn", "isMissing", "isNotMissing")
_HOLDING_VALUES = ("value", "leftMargin", "rightMargin", "lowValue", "highValue")


@dataclass
class Steps:
    """`constants` holds every value that the inputs may be compared with, and some more.

    It `is_smooth` if an input is put to any other use, as in a sum, and `is_ordered` if its size counts.
    """

    inputs: set[str] = field(default_factory=set)
    constants: set[str] = field(default_factory=set)
    is_ordered: bool = False
    is_smooth: bool = False

    def numbers(self) -> Iterator[float]:
        for constant in self.constants:
            with suppress(ValueError):
                yield from filter(math.isfinite, [float(constant)])


def steps_in(root: Any, *parts: Any) -> Steps:
    derived, steps = {it.get("name"): it for it in root.iter("DerivedField")}, Steps()

    def source(name: str) -> str:
        """A derived field may be only another name, or type, for a field."""
        alias = derived[name].find("FieldRef") if name in derived else None
        return name if alias is None else source(alias.get("field"))

    def visit(element: Any, is_tested: bool = False) -> None:
        steps.constants.update(_constants(element))
        test = element.get("operator") or element.get("function")
        steps.is_ordered |= test in _BY_ORDER or element.tag == "Interval"
        if name := element.get("name" if element.tag.endswith("Predictor") else "field"):
            if source(name) in derived:
                visit(derived[source(name)])
            else:
                steps.inputs.add(source(name))
                steps.is_smooth |= not is_tested and element.tag not in _COMPARING
        for child in element:
            visit(child, test in _TESTS and sum(it.tag != "Constant" for it in element) == 1)

    for part in parts:
        visit(part)
    # An input's declaration can make some values missing or invalid.
    for declared in [*root.iter("DataField"), *root.iter("MiningField")]:
        if declared.get("name") in steps.inputs:
            visit(declared)
    return steps


def _constants(element: Any) -> Iterator[str]:
    yield from (element.get(key) for key in _HOLDING_VALUES if key in element.attrib)
    if element.tag == "Array":
        for quoted, plain in re.findall(r'"((?:\\"|[^"])*)"|(\S+)', element.text or ""):
            yield plain or quoted.replace('\\"', '"')
    elif element.text and element.text.strip():
        yield element.text


def pieces_of(name: str, kind: str, steps: Steps) -> list[tuple[Bin, Any]]:
    """Sets of values that the file cannot tell apart, and one value of each."""
    missing, rest = (Bin("", 0, takes_missing=True), None), Bin("", 0, takes_rest=True)
    if kind == "boolean":
        return [(Bin("", 0, levels=(str(flag), float(flag))), flag) for flag in (False, True)] + [missing]
    if kind == "string" and not steps.is_ordered:
        return [*((Bin("", 0, levels=(it,)), it) for it in sorted(steps.constants)), missing, (rest, UNSEEN)]
    if kind not in ("integer", "float", "double"):
        raise NoCard(f"it compares {name} as a {kind}")
    ways: tuple[Any, ...] = (math.floor, math.ceil) if kind == "integer" else (float,)
    cuts = sorted({float(way(number)) for number in steps.numbers() for way in ways})
    if not steps.is_ordered:
        codes = [(Bin("", 0, levels=(it,)), it) for it in cuts]
        return [*codes, missing, (rest, math.floor(max(cuts, default=0)) + 1)]
    pieces: list[tuple[Interval, float]] = []
    for low, high in zip([-math.inf, *cuts], [*cuts, math.inf]):
        whole = math.floor(low) + 1 if low > -math.inf else math.ceil(min(high, 1)) - 1
        inside = whole if whole < high or kind == "integer" else low / 2 + high / 2
        if low < inside < high:
            pieces.append((Interval(low, high, False, False), inside))
        if high < math.inf:
            pieces.append((Interval(high, high, True, True), high))
    return [*((Bin("", 0, (span,)), value) for span, value in pieces), missing]


def merged(pieces: list[Bin], owners: list[int | None]) -> dict[int, Bin]:
    """One bin for each owner. A lone value inside another bin's range is a special code."""
    bins: dict[int, Bin] = {}
    before = None
    for k, (piece, owner) in enumerate(zip(pieces, owners)):
        span = piece.intervals[0] if piece.intervals else None
        is_inside = 0 < k < len(pieces) - 2 and owners[k - 1] == owners[k + 1] != owner
        if span and span.low == span.high and is_inside and owner is not None:
            piece, span = Bin("", 0, levels=(span.low,)), None
        elif span and owner is not None and owner == before:
            *earlier, last = bins[owner].intervals
            joined = replace(last, high=span.high, has_high=span.has_high)
            bins[owner] = replace(bins[owner], intervals=(*earlier, joined))
            continue
        else:
            before = owner
        if owner is not None:
            own = bins.get(owner, Bin("", 0))
            bins[owner] = Bin(
                "",
                0,
                own.intervals + piece.intervals,
                () if piece.takes_rest else own.levels + piece.levels,
                own.takes_missing or piece.takes_missing,
                piece.takes_rest,
            )
    is_ordered = any(each.intervals for each in bins.values())
    return {
        owner: replace(each, is_special=is_ordered and bool(each.levels) and not each.intervals)
        for owner, each in bins.items()
    }
