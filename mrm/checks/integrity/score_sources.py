"""Which columns a score is built on, as far as regressions can tell without the model."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd

from mrm.caching import once
from mrm.checks.common.search_rows import finite_numbers
from mrm.checks.integrity.compared_rows import Compared, terms_for
from mrm.checks.integrity.input_benchmark import most_telling, power_of, regressions_on
from mrm.checks.integrity.other_columns import column_roles, columns_of
from mrm.checks.integrity.score_links import COPY, LEAST_OWN, LEAST_TOLD, REPLACEABLE, SIGNIFICANT, Link
from mrm.checks.subject import Subject
from mrm.stats.additive import Regressions, curve_terms
from mrm.stats.design import Floats, Integers
from mrm.stats.relations import rank_correlation
from mrm.stats.separation import Flags

_MOST_CONTROLS, _MOST_SOURCES, _MOST_ROUNDS, _MOST_SCALES = 12, 8, 3, 3
_LEAST_SHARE = 0.03


class _Part(Enum):
    """Keys that no column's name can clash with."""

    SCORE = auto()
    SCORE_CURVE = auto()
    OUTCOME = auto()
    OUTCOME_CURVE = auto()
    TRIED = auto()


@dataclass(frozen=True, eq=False)
class SourceSearch:
    rows: Compared
    timely: dict[str, pd.Series]
    suspect: dict[str, pd.Series]

    @cached_property
    def _blocks(self) -> dict[Hashable, Floats]:
        rows = self.rows
        blocks: dict[Hashable, Floats] = {
            _Part.SCORE: rows.score_ranks[:, None],
            _Part.SCORE_CURVE: _fine_curve(rows.score),
            _Part.OUTCOME: rows.target[:, None],
            _Part.OUTCOME_CURVE: curve_terms(rows.outcome),
        }
        for columns in (self.timely, self.suspect):
            blocks.update(most_telling({name: terms_for(it) for name, it in columns.items()}, rows).items())
        return blocks

    @cached_property
    def _all(self) -> Regressions:
        return Regressions.of(self._blocks, self.rows.weight, self.rows.effective_rows)

    @cached_property
    def _controlled(self) -> tuple[list[str], Regressions]:
        return _forward(self._all.given(_Part.OUTCOME_CURVE), list(self.timely), _MOST_CONTROLS, 0.005, 0.01)

    @property
    def controls(self) -> list[str]:
        return self._controlled[0]

    @cached_property
    def echoes(self) -> list[str]:
        """Columns that the score alone gives, such as its grades. They would hide its true sources."""
        order = np.argsort(self.rows.score, kind="stable")
        alike = self._all.given(_Part.OUTCOME_CURVE)
        return [
            name
            for name, column in self.suspect.items()
            if name in self._blocks
            and (alike.share(_Part.SCORE, name).value >= COPY or _is_echo(column, order))
        ]

    @cached_property
    def _sources(self) -> dict[str, Link]:
        """A price that was set from the score is chosen first and hides the inputs, so the choice is made
        again without it."""
        names = [name for name in self.suspect if name not in self.echoes]
        for _ in range(_MOST_ROUNDS):
            chosen = _forward(self._controlled[1], names, _MOST_SOURCES, _LEAST_SHARE, SIGNIFICANT)[0]
            kept = self._irreplaceable(chosen)
            if kept == chosen:
                break
            names = [name for name in names if name in kept or name not in chosen]
        return {name: self._link(self._blocks[name], [name], kept) for name in kept}

    def _irreplaceable(self, names: list[str]) -> list[str]:
        """Less those whose part the others can play, one at a time, so that one of two twins stays."""
        fits = self._fits([*self.controls, *names], {}).given(_Part.OUTCOME_CURVE)
        alone = {name: fits.share(_Part.SCORE, name).value for name in names}
        kept, controlled = list(names), fits.given(*self.controls)
        # What completes the listed inputs is the source, even if its parts can replace it.
        fixed = [n for n in names if controlled.share(_Part.SCORE, n).value >= max(0.9, (1 + alone[n]) / 2)]
        while kept:
            ratios = {
                name: _own(fits, controlled.given(*(n for n in kept if n != name)), name) / alone[name]
                for name in kept
                if alone[name] > 0.01 and name not in fixed
            }
            if min(ratios.values(), default=1) >= REPLACEABLE:
                break
            kept.remove(min(ratios, key=lambda name: ratios[name]))
        return kept

    def _fits(self, names: list[str], further: dict[Hashable, Floats]) -> Regressions:
        blocks = {key: self._blocks[key] for key in [*_Part, *names] if key in self._blocks}
        return Regressions.of(blocks | further, self.rows.weight, self.rows.effective_rows)

    @property
    def sources(self) -> list[str]:
        return list(self._sources)

    @cached_property
    def links(self) -> dict[str, Link]:
        return self._sources | {name: self.link_of([name]) for name in self.echoes}

    def scales_of(self, name: str) -> list[str]:
        """Columns that go with this one but not with the outcome, as the amount lent with that repaid."""
        values = finite_numbers(self.suspect[name])
        links = {
            other: abs(rank_correlation(values, figures))
            for other, column in self.suspect.items()
            if values is not None
            and other != name
            and other in self._blocks
            and self._all.share(_Part.OUTCOME, other).value < LEAST_TOLD
            and (figures := finite_numbers(column)) is not None
        }
        return [
            other for other in sorted(links, key=lambda it: -links[it])[:_MOST_SCALES] if links[other] > 0.3
        ]

    def power_of(self, names: Sequence[str]) -> float | None:
        """What cross-fitted regressions on these columns reach. None without any."""
        if not names:
            return None
        tried = regressions_on([self._blocks[name] for name in names], self.rows)
        return max(0.0, *(power_of(self.rows, values) for values in tried))

    def determines(self, name: str, least_told: float) -> bool:
        """Whether the column gives the rest of the score, with the outcome left free. Outcome and exposure
        fix a recovery, so among rows with the same outcome it has nothing left to explain."""
        if name not in self._blocks or name in self.echoes:
            return False
        others = [it for it in (*self.timely, *self.sources) if it in self._blocks and it != name]
        held = self._all.given(*others)
        share, told = held.share(_Part.SCORE, name), held.share(_Part.OUTCOME, name)
        return share.value >= 0.8 and share.p_value < SIGNIFICANT and told.value >= least_told

    def link_of(self, names: Sequence[str], flag: Flags | None = None) -> Link:
        """For these columns together, or for a flag that is made of them."""
        terms = (
            np.hstack([self._blocks[name] for name in names]) if flag is None else flag[:, None].astype(float)
        )
        return self._link(terms, names, self.sources)

    def _link(self, terms: Floats, names: Sequence[str], sources: list[str]) -> Link:
        others = [name for name in sources if name not in names]
        fits = self._fits([*self.controls, *others], {_Part.TRIED: terms})
        start = fits.given(_Part.OUTCOME_CURVE)

        def share(held: Regressions) -> float:
            return held.share(_Part.SCORE, _Part.TRIED).value

        def own(held: Regressions) -> float:
            return _own(start, held, _Part.TRIED)

        alone, held = share(start), start.given(*self.controls)
        beside_all = held.given(*others)
        for name in others:  # a near twin of the column would take its share
            further = held.given(name)
            held = further if share(further) > share(held) and own(further) >= LEAST_OWN * alone else held
        beside = held.share(_Part.SCORE, _Part.TRIED)
        timely = fits.given(*self.controls)
        told = timely.share(_Part.OUTCOME, _Part.TRIED)
        return Link(
            alone,
            beside.value if own(held) >= LEAST_OWN * alone else min(beside.value, alone),
            own(beside_all),
            max(beside.p_value, told.p_value),
            told.value,
            timely.given(_Part.SCORE_CURVE).share(_Part.OUTCOME, _Part.TRIED).value,
        )


@once
def source_search(subject: Subject, rows: Compared) -> SourceSearch:
    roles = column_roles(subject)
    timely, suspect = (
        columns_of(subject, rows.searched, it, rows.places) for it in (roles.timely, roles.suspect)
    )
    return SourceSearch(rows, timely, suspect)


def _own(start: Regressions, held: Regressions, block: Hashable) -> float:
    """What the block adds to those `held`, as a share of the score's variance at the `start`."""
    left = held.variance(_Part.SCORE) / max(start.variance(_Part.SCORE), 1e-9)
    return held.share(_Part.SCORE, block).value * left


def _forward(
    left: Regressions, names: list[str], most: int, least_share: float, level: float
) -> tuple[list[str], Regressions]:
    """Stepwise regression of the score."""
    chosen: list[str] = []
    while len(chosen) < most:
        shares = {n: left.share(_Part.SCORE, n) for n in names if n in left.places and n not in chosen}
        worthy = {n: it.value for n, it in shares.items() if it.value >= least_share and it.p_value < level}
        if not worthy:
            break
        chosen.append(max(worthy, key=lambda name: worthy[name]))
        left = left.given(chosen[-1])
    return chosen, left


def _fine_curve(score: Floats) -> Floats:
    """A leak leaves a step in the score, which a smooth curve would miss."""
    steps = np.unique(np.quantile(score, np.linspace(0, 1, np.clip(len(score) // 50, 5, 30) + 1)[1:-1]))
    return np.column_stack([curve_terms(score), score[:, None] > steps])


def _is_echo(column: pd.Series, order: Integers) -> bool:
    """`order` sorts the rows by score. An echo then runs one way, or changes its value only now and then."""
    values = finite_numbers(column)
    if values is not None and len(known := values[order][~np.isnan(values[order])]) > len(column) / 2:
        few = known[:: len(known) // 300 + 1]
        if abs(rank_correlation(few, np.arange(len(few), dtype=float))) >= 0.995:
            return True
    codes = pd.factorize(column)[0][order] + 1
    shares = np.bincount(codes) / len(codes)
    by_chance = len(codes) * (1 - shares @ shares)
    return bool(0 < np.count_nonzero(np.diff(codes)) <= 0.1 * by_chance)
