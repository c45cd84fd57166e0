"""Which of a score's sources give ground for suspicion. Most are honest inputs that are not listed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from mrm.checks.integrity.input_benchmark import power_of
from mrm.checks.integrity.leak_search import LeakSearch
from mrm.checks.integrity.near_perfect import knows_outcome
from mrm.checks.integrity.other_columns import column_roles, columns_of, is_named_late
from mrm.checks.integrity.score_links import Link
from mrm.checks.integrity.score_sources import SourceSearch
from mrm.checks.integrity.signs import Sign
from mrm.checks.subject import Subject

Ground = Literal["declared", "records_outcome", "unlisted_power", "very_strong"]
_HIGH_POWER, _GROSS_GAIN = 0.65, 0.25
_LEAST_TOLD_FOR_A_SEARCH, _STRONG, _DOMINANT = 0.05, 0.15, 0.4


@dataclass(frozen=True, eq=False)
class Suspicion:
    ground: Ground
    columns: list[str]
    link: Link
    trial: "Trial"
    sign: Sign | None = None
    determines: bool = False

    @property
    def is_input(self) -> bool:
        if self.determines or (self.ground == "records_outcome" and self.trial.is_certain):
            return True
        return self.link.is_input or (self.ground != "very_strong" and self._dominates)

    @property
    def _dominates(self) -> bool:
        """So strong that it leaves little to the score's other inputs, which cannot replace it."""
        search = self.trial.search
        if self._is_echo and self.ground != "declared":  # such as the score again, in points
            return False
        has_others = any(it.is_input for name, it in search.links.items() if name not in self.columns)
        return (
            self.link.told >= _DOMINANT and not self.link.is_derived and (has_others or bool(search.controls))
        )

    @property
    def _is_echo(self) -> bool:
        return set(self.columns) <= set(self.trial.search.echoes)

    @property
    def is_cleared(self) -> bool:
        """The column was set from the score."""
        is_too_strong = self.ground == "declared" and self.link.told >= _DOMINANT
        return not self.is_input and (self.link.is_derived or (self._is_echo and not is_too_strong))

    @property
    def is_shown(self) -> bool:
        return self.is_input and self.ground != "very_strong"

    @property
    def gravity(self) -> tuple[bool, float, bool]:
        """Of columns that are shown to leak, the one that explains the score best is its likeliest source."""
        links = self.trial.search.links
        closest = max(links.get(name, self.link).beside for name in self.columns)
        return self.is_shown, closest, self.ground in ("declared", "records_outcome")


@dataclass(frozen=True, eq=False)
class Trial:
    subject: Subject
    search: SourceSearch

    @cached_property
    def is_certain(self) -> bool:
        """Whether the score itself knows some outcomes."""
        subject = self.subject
        return any(
            knows_outcome(subject, subject.samples[name]) for name in self.search.rows.searched.samples
        )

    @cached_property
    def power(self) -> float:
        return power_of(self.search.rows, self.search.rows.score)

    def _is_used(self, link: Link) -> bool:
        """Where a score leaves little of the outcome open, `absorbed` is a ratio of small remainders."""
        if link.completes and link.told >= _DOMINANT and self.power >= _HIGH_POWER:
            return True
        return link.is_absorbed or (link.tells and link.is_input and link.beside >= 0.4 and self.is_certain)

    @cached_property
    def _used(self) -> list[str]:
        return [name for name, link in self.search.links.items() if self._is_used(link)]

    @property
    def _strong(self) -> list[str]:
        return [name for name in self._used if self.search.links[name].told >= _STRONG]

    def suspicions(self) -> list[Suspicion]:
        found = [it for it in (*self._by_role(), *self._by_marks()) if not it.is_cleared]
        if not any(it.is_shown for it in found):
            found += self._by_recovery()
        return found or list(self._by_name())

    def _by_recovery(self) -> Iterator[Suspicion]:
        search, late = self.search, column_roles(self.subject).late
        if search.rows.of_defaults or search.rows.is_gross:
            return
        for name in search.suspect:
            if (name in late or is_named_late(name)) and search.determines(name, _DOMINANT):
                link = search.link_of([name])
                ground: Ground = "unlisted_power" if self._gives_much(name) else "very_strong"
                yield Suspicion("declared" if name in late else ground, [name], link, self, determines=True)

    def _by_name(self) -> Iterator[Suspicion]:
        """A weak leak looks like any driver, so its name is ground for a question, and for no more."""
        for name, link in self.search.links.items():
            if is_named_late(name) and (link.completes or (link.is_input and link.is_absorbed)):
                yield Suspicion("very_strong", [name], link, self)

    def _by_role(self) -> Iterator[Suspicion]:
        for name in self._used:
            link = self.search.links[name]
            if name in column_roles(self.subject).late:
                yield Suspicion("declared", [name], link, self)
            elif not link.is_derived and self._gives_much(name):
                # With no list of inputs, the column may be an honest one, unless it is what a workout paid.
                is_paid = not self.search.rows.of_defaults and is_named_late(name)
                ground: Ground = (
                    "unlisted_power" if self.subject.champion.features or is_paid else "very_strong"
                )
                yield Suspicion(ground, [name], link, self)

    def _gives_much(self, name: str) -> bool:
        if self.power < _HIGH_POWER or self.search.rows.is_gross:
            return False
        reached = min(self.power, self.search.power_of([*self._others([name]), name]) or 0.0)
        return reached - (self.power_without([name]) or 0.0) >= _GROSS_GAIN

    def _by_marks(self) -> Iterator[Suspicion]:
        search = self.search
        if all(search.links[name].told < _LEAST_TOLD_FOR_A_SEARCH for name in self._used):
            return
        for sign in self._as_inputs.signs:
            names = [name for name in sign.columns if name in search.suspect]
            if sign.route == "identifier" or not (used := [name for name in names if name in self._used]):
                continue
            # A driver that was overwritten for some defaults is sound if the score predates that.
            pocket = sign.inside[search.rows.places] if sign.inside is not None else None
            link = search.link_of(names, pocket if len(sign.columns) == 1 and not self.is_certain else None)
            # An exact identity may need a further column, and then tells more than the score could absorb.
            is_part = len(sign.columns) > 1 and link.absorbed >= 0.4 and set(used) <= set(self._strong)
            if self._is_used(link) or is_part:
                yield Suspicion("records_outcome" if sign.is_leak else "very_strong", used, link, self, sign)

    @cached_property
    def _as_inputs(self) -> LeakSearch:
        """The search that the score's sources would meet if the plan listed them."""
        rows, links = self.search.rows.searched, self.search.links
        names = [n for n in links if n in self._used or (n in self.search.sources and not links[n].tells)]
        names = list(
            dict.fromkeys([*names, *(it for name in self._strong for it in self.search.scales_of(name))])
        )
        found = columns_of(self.subject, rows, names, np.arange(len(rows)))
        columns = {name: it.set_axis(rows.frame.index) for name, it in found.items()}
        frame = pd.concat([rows.frame.drop(columns=names, errors="ignore"), pd.DataFrame(columns)], axis=1)
        inputs = [*self.search.controls, *columns]
        return LeakSearch(replace(rows, source=frame, inputs=inputs), self.subject.plan)

    def power_without(self, names: Sequence[str]) -> float | None:
        """The Gini, or the rank correlation with a loss, of a regression on the score's other sources."""
        return self.search.power_of(self._others(names))

    def _others(self, names: Sequence[str]) -> list[str]:
        """Less those that tell what the score does not know."""
        search, links = self.search, self.search.links
        kept = [n for n in search.sources if n not in names and (n in self._used or not links[n].tells)]
        return [*search.controls, *kept]
