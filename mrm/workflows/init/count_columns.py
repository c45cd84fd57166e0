"""Which columns of a table of counts hold the obligors, and which the defaults that were observed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mrm.data.vocabulary import DEFAULT, ESTIMATE, REALISED
from mrm.errors import InputError
from mrm.stats.design import Floats
from mrm.units import counted, listed
from mrm.workflows.init.columns import Column
from mrm.workflows.init.shapes import POPULATION

_LEAST_MEAN_COUNT = 5
_BADS = f"{DEFAULT}|bads|events"
_GOODS = f"goods?|survivors|(?:non|not) ?(?:{DEFAULT})"
_FORECAST = rf"{ESTIMATE}|exp|implied|erwartet\w*"
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


@dataclass(frozen=True, eq=False)
class CountColumns:
    rows: Column
    defaults: Column | None
    are_goods: bool = False

    @property
    def key(self) -> dict[str, str]:
        first = "goods" if self.are_goods else "rows"
        return {first: self.rows.name} | ({"defaults": self.defaults.name} if self.defaults else {})

    @property
    def obligors(self) -> Floats:
        return self.rows.values + (self.defaults.values if self.defaults and self.are_goods else 0)

    @property
    def is_named(self) -> bool:
        return self.rows.says(f"{POPULATION}|{_GOODS}") and (not self.defaults or self.defaults.says(DEFAULT))

    def failed(self, flag: Column | None) -> Floats:
        return self.defaults.values if self.defaults else self.rows.values * (flag.values if flag else 0)

    def evidence(self, flag: Column | None) -> str:
        obligors, defaults = int(self.obligors.sum()), int(self.failed(flag).sum())
        return f"{counted(obligors, 'obligor')} with {counted(defaults, 'default')}"


def count_choices(
    sizes: Sequence[Column], pds: Column | None, has_defaults: bool, source: str
) -> list[CountColumns]:
    """All that neither names nor values rule out, the smallest figures first."""
    sizes = sorted(sizes, key=lambda column: column.known.sum())
    rows = [c for c in sizes if c.says(f"{_GOODS}|{POPULATION}") or not c.says("non|not")]
    rows = [c for c in rows if c.says(_GOODS) or not c.says(_BADS)]
    rows = [c for c in rows if c.known.mean() >= _LEAST_MEAN_COUNT]
    rows = _preferred(_preferred(rows, f"{POPULATION}|{_GOODS}"), unless=_GOODS)
    if not has_defaults:
        return [CountColumns(column, None) for column in rows if not column.says(_GOODS)]
    bads = [c for c in sizes if not c.says(f"non|not|rate|{_GOODS}|{_FORECAST}")]
    bads = [c for c in bads if c.says(_BADS) or not c.says(POPULATION)]
    bads = _preferred(_preferred(bads, _BADS), REALISED)
    bads = [c for c in bads if c.known.max() > 1 or c.says("defaults")]
    pairs = [CountColumns(one, bad, one.says(_GOODS)) for bad in bads for one in rows if one is not bad]
    # Performing obligors may have been counted at the start, or at the end.
    pairs += [replace(it, are_goods=True) for it in pairs if it.rows.says("performing") and not it.are_goods]
    pairs = [it for it in pairs if (it.failed(None) <= it.obligors).all()]
    years = {year for column in bads for year in _YEAR.findall(column.name)}
    if pairs and len(years) > 1:
        cause = f"The years stand across the top, in {listed(repr(column.name) for column in bads)}."
        raise InputError(cause, "Give each year and grade a line of its own, with a column of years.", source)
    scattered = [
        it for it in pairs if not pds or np.abs(it.failed(None) - it.obligors * pds.values).max() >= 1
    ]
    return scattered or pairs


def _preferred(columns: list[Column], pattern: str = "", unless: str = "(?!)") -> list[Column]:
    """Those whose names fit, or else all."""
    return [column for column in columns if column.says(pattern) and not column.says(unless)] or columns
