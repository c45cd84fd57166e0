"""Comparing an audit with a repeat of it."""

import math
from collections.abc import Iterator
from typing import Any

from mrm.evidence import Evidence, Result
from mrm.units import counted, listed, place

RELATIVE, ABSOLUTE = 1e-6, 1e-9  # room for sums taken in another order, and no more
MOST_NAMED = 12
_FIGURES = ("status", "value", "interval", "p_value", "n", "details")


def differences(sealed: Evidence, repeated: Evidence) -> list[str]:
    figures = list(_results(sealed, repeated))
    if (more := len(figures) - MOST_NAMED) > 0:
        figures[MOST_NAMED:] = [f"{counted(more, 'more result')} of {len(sealed.results):,} differ."]
    return [*_inputs(sealed, repeated), *figures]


def changed_libraries(sealed: Evidence, repeated: Evidence) -> Iterator[str]:
    changed = [
        f"{name} ({version} to {repeated.environment.get(name, 'absent')})"
        for name, version in sealed.environment.items()
        if not name.startswith("git_") and repeated.environment.get(name) != version
    ]
    if changed:
        yield f"The repeat ran with other versions of {listed(changed)}."


def _inputs(sealed: Evidence, repeated: Evidence) -> Iterator[str]:
    digests = {data.sha256 for data in repeated.data}
    for data in sealed.data:
        if data.sha256 not in digests:
            yield f"The data has changed: {data.name} no longer has the sealed digest."
    now = {model.name: model.sha256 for model in repeated.models}
    for model in sealed.models:
        if model.origin in ("logged", "file") and now.get(model.name) != model.sha256:
            yield f"The model has changed: {model.uri or model.file} no longer has the sealed digest."


def _by_place(evidence: Evidence) -> dict[str, list[Result]]:
    found: dict[str, list[Result]] = {}
    for result in evidence.results:
        where = ", ".join(filter(None, [result.model, place(result.sample, result.segment), result.column]))
        found.setdefault(f"{result.check} ({where})" if where else result.check, []).append(result)
    return found


def _results(sealed: Evidence, repeated: Evidence) -> Iterator[str]:
    now, ran = _by_place(repeated), {info.id for info in repeated.checks}
    for info in sealed.checks:
        if info.id not in ran:
            yield f"{info.id} was not repeated. If it is a check of your own, pass its file with --checks."
    for name, results in _by_place(sealed).items():
        if results[0].check not in ran:
            continue
        if len(results) != len(now.get(name, [])):
            yield f"{name} is not in the repeat as it was sealed."
            continue
        for old, new in zip(results, now[name], strict=True):
            figure = next((f for f in _FIGURES if not _agree(getattr(old, f), getattr(new, f))), None)
            if figure == "details":
                yield f"{name}: the details differ."
            elif figure:
                yield f"{name}: the {figure} was {getattr(old, figure)} and is now {getattr(new, figure)}."


def _agree(old: Any, new: Any) -> bool:
    """Text inside details is wording, which may name a file or be improved, and is not compared."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and (isinstance(it, str) or _agree(it, new[key])) for key, it in old.items())
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(map(_agree, old, new))
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return bool(old == new)
