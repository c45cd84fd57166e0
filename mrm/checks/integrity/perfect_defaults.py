"""Signs that a score knows which rows default."""

import numpy as np

from mrm.checks.common.ranking_power import ranking_power
from mrm.checks.common.search_rows import SearchRows, search_rows
from mrm.checks.integrity.perfection import Block, Perfection
from mrm.checks.measure import Measure
from mrm.checks.subject import Subject
from mrm.data.sample import Sample
from mrm.plan.models import CHAMPION
from mrm.stats.binomial import binomial
from mrm.stats.design import Estimate
from mrm.stats.perfection import chance_of_separation, top_block
from mrm.stats.separation import Profile

_STRONG_AUC, _PERFECT_GINI, _CERTAIN_PD, _NEAR_CERTAIN_PD = 0.96, 0.96, 0.999, 0.95
_UNLIKELY, _SHARP, _BEYOND_DOUBT = 1e-3, 1e-6, 1e-9
_PURE, _FEW_DEFAULTS, _LEAST_SEPARATED = 0.75, 30, 5


def perfection_of_defaults(subject: Subject, sample: Sample) -> Measure[Perfection]:
    model, (gini, basis) = subject.champion, ranking_power(subject, sample)
    rows = search_rows(subject, [sample]).usable(model.name)
    score = rows.prediction(model.name)
    order = np.argsort(score)
    profile = Profile.of_sorted(score[order], rows.outcome[order])
    figures = Perfection(None)
    if 0 < profile.events[-1] < len(rows):
        found = [it for it in (_whole(gini, profile, rows), _part(profile, rows, model.is_ranking)) if it]
        figures = next((it for it in found if it.is_shown), found[0] if found else figures)
    n = sample.record.with_outcome
    return Measure(gini.value, gini.interval, n=n, figures=figures, basis=basis or rows.basis)


def _rows_each(rows: SearchRows, chosen: np.ndarray) -> float:
    """A borrower that recurs in a panel is one piece of evidence."""
    return float(chosen.sum() / max(len(np.unique(rows.borrower[chosen])), 1))


def _chance(auc: float, profile: Profile, rows: SearchRows, size: int, among: int) -> float:
    """That a smooth score with this AUC has `among` defaults or more in its top `size` rows."""
    defaults, each = profile.events[-1], _rows_each(rows, rows.outcome == 1)
    counts = (defaults, profile.rows[-1] - defaults, among, size - among)
    all_defaults, others, top_defaults, top_others = (round(count / each) for count in counts)
    return chance_of_separation(all_defaults, others, top_defaults, top_others, auc)


def _whole(gini: Estimate, profile: Profile, rows: SearchRows) -> Perfection | None:
    if gini.interval is None or gini.interval[0] <= _PERFECT_GINI:
        return None
    defaults, blocks = int(profile.events[-1]), []
    for share in (0.5, 0.8, 0.95, 1.0):
        start = int(np.searchsorted(profile.events, (1 - share) * defaults, side="right")) - 1
        size, among = int(profile.rows[-1] - profile.rows[start]), int(defaults - profile.events[start])
        if _chance(_STRONG_AUC, profile, rows, size, among) < _UNLIKELY:
            blocks.append(Block(size, among, among / defaults))
    if pure := [block for block in blocks if block.defaults >= _PURE * block.rows]:
        is_complete = pure[-1].rows == pure[-1].defaults == defaults
        return Perfection("separated" if is_complete else "near_perfect", pure[-1])
    if np.isclose(gini.value, 1) and defaults >= _LEAST_SEPARATED:
        return Perfection("concentrated", Block(defaults, defaults, 1.0))
    return Perfection("concentrated", blocks[0]) if blocks and defaults >= _FEW_DEFAULTS else None


def _part(profile: Profile, rows: SearchRows, is_ranking: bool) -> Perfection | None:
    score = rows.prediction(CHAMPION)

    top = top_block(profile)
    if top is None or top.defaults < 0.01 * profile.events[-1]:
        return None
    certain = score >= _CERTAIN_PD
    if not is_ranking and certain.sum() >= 5 and score[~certain].max(initial=0) <= 0.7:
        size, among = int(certain.sum()), int(rows.outcome[certain].sum())
        return Perfection("in_default", Block(size, among, among / profile.events[-1], mean_pd=1.0))
    p_value = top.p_value(_rows_each(rows, score >= top.cut))
    if top.edge.odds_ratio < 20 or p_value >= _SHARP:
        return None
    if _chance(min(profile.auc(), 0.99), profile, rows, top.rows, top.defaults) >= _UNLIKELY:
        return None
    mean_pd = None if is_ranking else float(score[score >= top.cut].mean())
    if mean_pd is None:
        is_luck = p_value >= _BEYOND_DOUBT
    else:  # obligors deep in arrears have PDs of 80% or 90%, and a few dozen of them may all default
        is_luck = mean_pd < _NEAR_CERTAIN_PD and binomial(top.rows, top.defaults, mean_pd) >= _UNLIKELY
    block = Block(top.rows, top.defaults, top.defaults / profile.events[-1], top.edge.rate_out, mean_pd)
    return None if is_luck else Perfection("top_block", block)
