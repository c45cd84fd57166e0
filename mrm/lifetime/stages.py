"""Whether IFRS 9 stages gave warning of the defaults that followed."""

from dataclasses import dataclass

import numpy as np

from mrm.lifetime.panel import DEFAULTED, EVENT, SEEN, STAGE, Panel


@dataclass(frozen=True)
class Warnings:
    """Of `defaults`, how many were in stage 2 at some time in the year before, and how many just before."""

    defaults: int
    within_a_year: int
    just_before: int


def stage_2_warnings(panel: Panel) -> Warnings:
    """A loan that sits in stage 3 before it is flagged as a default is judged on the time before stage 3."""
    stage, position = panel[STAGE], np.arange(len(panel.rows))
    last_performing = np.maximum.accumulate(np.where(np.isin(stage, (1, 2)), position, -1))
    defaults = np.flatnonzero((panel[EVENT] == DEFAULTED) & (panel[SEEN] > 0))
    before = last_performing[defaults - 1]
    before = before[before >= defaults - panel[SEEN][defaults]]
    so_far = np.append(0, np.cumsum(stage == 2))
    year_ago = before - np.minimum(panel[SEEN][before], panel.calendar.per_year - 1)
    return Warnings(
        len(before), int((so_far[before + 1] > so_far[year_ago]).sum()), int((stage[before] == 2).sum())
    )


def defaults_by_stage(panel: Panel) -> dict[int, tuple[int, int]]:
    """For each stage, its loans and their defaults in the next 12 months, over years that do not overlap.

    A loan that is censored within the year is left out.
    """
    year = panel.calendar.per_year
    snapshots = range(panel.last - year, panel.first - 1, -year)
    live = np.concatenate([np.empty(0, dtype=np.intp), *(panel.live_at(period) for period in snapshots)])
    ends = panel.ends[live]
    followed = ~(panel.censored[ends] & (ends - live < year))
    defaulted = (panel[EVENT][ends] == DEFAULTED) & (ends - live <= year)
    members = {stage: followed & (panel[STAGE][live] == stage) for stage in (1, 2, 3)}
    return {
        stage: (int(own.sum()), int((own & defaulted).sum())) for stage, own in members.items() if own.any()
    }
