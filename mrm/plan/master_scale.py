"""A master scale: the grades from best to worst, with their PDs and limits where it states them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf, sqrt
from typing import Any

from mrm.errors import suggest
from mrm.units import show_stated


@dataclass(frozen=True)
class MasterScale:
    """`up_to` holds each grade's highest PD, inclusive. `defaulted` names grades that mean default."""

    grades: tuple[str, ...]
    pds: tuple[float, ...] | None = None
    up_to: tuple[float, ...] | None = None
    defaulted: tuple[str, ...] = ()

    def pd_of(self, grade: object) -> float | None:
        return self.pds[self.grades.index(str(grade))] if self.pds and grade in self.grades else None


SHIPPED_SCALES = {
    "equal_width": MasterScale(tuple("ABCDEFGHIJ"), up_to=tuple(k / 10 for k in range(1, 11))),
    "logarithmic": MasterScale(
        tuple(str(k) for k in range(1, 11)), up_to=(*(2**k / 1000 for k in range(9)), 1.0)
    ),
    "agency": MasterScale(("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "CC", "C"), defaulted=("D",)),
}
_KEYS = ("up_to", "pd", "rank")
_FORMS = "write a list of grades from best to worst, `grade: PD` lines, or `grade: {pd: PD, up_to: PD}` lines"


def names_a_file(written: object) -> bool:
    return isinstance(written, str) and "." in written


def master_scale_of(written: object, exits: Sequence[str] = ()) -> MasterScale:
    """Raises ValueError, which the plan's reader turns into a message. `exits` are left off the scale."""
    if isinstance(written, str):
        if written not in SHIPPED_SCALES:
            raise ValueError(f"there is no shipped scale '{written}'. {suggest(written, SHIPPED_SCALES)}")
        return SHIPPED_SCALES[written]
    if not isinstance(written, Mapping | list | tuple):
        raise ValueError(_FORMS)
    if any(isinstance(grade, bool | Mapping | list) or grade is None for grade in written):
        raise ValueError(f"{_FORMS}; put a grade such as 'no' in quotes")
    names = [str(grade).strip() for grade in written]
    if len(set(names)) < len(names):
        raise ValueError("a grade is named twice")
    if isinstance(written, Mapping):
        entries = dict(zip(names, written.values(), strict=True))
        scale = _with_figures({name: entry for name, entry in entries.items() if name not in exits})
    else:
        scale = MasterScale(tuple(name for name in names if name not in exits))
    if len(scale.grades) < 2:
        raise ValueError("a scale needs at least two grades")
    return scale


def _with_figures(written: Mapping[str, object]) -> MasterScale:
    """The figures give the order, since tools that write YAML often sort its keys."""
    entries = {name: _figures(name, entry) for name, entry in written.items()}
    defaulted = tuple(name for name, entry in entries.items() if entry.get("pd") == 1)
    entries = {name: entry for name, entry in entries.items() if name not in defaulted}
    if len({tuple(sorted(entry)) for entry in entries.values()}) > 1:
        raise ValueError("give 'pd' for every grade or for none, and likewise 'up_to'")
    grades = sorted(entries, key=lambda name: [entries[name].get(key, 0) for key in _KEYS])
    limits, pds, ranks = (tuple(entries[g][key] for g in grades if key in entries[g]) for key in _KEYS)
    if len(set(limits)) < len(limits) or sorted(pds) != list(pds):
        raise ValueError("each grade needs a higher PD and a higher limit than the one before it")
    if len(set(pds)) < len(pds) and len(set(limits or ranks)) < len(grades):
        raise ValueError(
            "each grade needs a higher PD than the one before it, or else its place, as in "
            "`AAA: {pd: 0.0003, rank: 1}`"
        )
    if limits and limits[-1] != 1:
        raise ValueError(
            f"the worst grade, '{grades[-1]}', must reach `up_to: 1`, so that every PD has a grade"
        )
    for grade, pd, low, high in zip(grades, pds, (0, *limits), limits, strict=False):
        if pd < low or (pd > high and pds.count(pd) == 1):  # a floor lifts PDs out of their ranges
            raise ValueError(
                f"the PD of grade '{grade}' lies outside its range, {show_stated(low)} to {show_stated(high)}"
            )
    limits = limits or (*(sqrt(low * high) for low, high in pairwise(pds)), 1.0)
    return MasterScale(tuple(grades), pds or None, limits, defaulted)


def _figures(grade: str, entry: object) -> dict[str, float]:
    figures: dict[str, Any] = dict(entry) if isinstance(entry, Mapping) else {"pd": entry}
    if not set(figures) - {"rank"} or set(figures) - set(_KEYS):
        raise ValueError(f"grade '{grade}' may have only 'pd' and 'up_to', and a 'rank' beside them")
    for key, figure in figures.items():
        try:
            figures[key] = float(figure)  # YAML reads 3e-4 as text
        except (TypeError, ValueError):
            figures[key] = -1.0
        if not 0 < figures[key] <= (inf if key == "rank" else 1):
            raise ValueError(
                f"grade '{grade}' needs a fraction above 0, such as 0.015 for 1.5%, not {figure!r}"
            )
    return figures
