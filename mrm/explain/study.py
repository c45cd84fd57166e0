"""One audit's explanations: the same applicants for all models and tools, each attribution made once."""

import zlib
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Final, Literal

import numpy as np

from mrm.caching import once
from mrm.data.sample import Draw, Sample
from mrm.errors import NotApplicable
from mrm.explain.attribution import Attribution, driver_count, leading
from mrm.explain.decisions import (
    FEWEST_ON_A_SIDE,
    ONE_ESTIMATE,
    CutOff,
    cut_off_for,
    matching_cut_off,
    require_both_sides,
)
from mrm.explain.inputs import Flags, Scorer
from mrm.explain.points_lost import Baseline, PointsLost
from mrm.explain.population import EncodedRows, gather, shuffled
from mrm.explain.profile import Profile
from mrm.explain.reasons import Stated, has_reason, read_stated
from mrm.explain.shapley import BACKGROUND_ROWS, Shap
from mrm.explain.surrogate import lime_attribution
from mrm.plan import Plan
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Design, Floats, Integers

Tool = Literal["shap", "lime", "stated"]
Output = Literal["PD", "score", "estimate"]
SHAP: Final = "shap"
LIME: Final = "lime"
STATED: Final = "stated"
PORTFOLIO_ROWS = 200
REFERENCE_ROWS = 2000
DONORS = 20
MOST_IN_FILE = 10_000


class Study:
    """`models` begins with the champion. Applicants come from `sample`, their neighbours from `samples`."""

    def __init__(
        self, plan: Plan, models: Sequence[AuditedModel], sample: Sample, samples: Sequence[Sample]
    ) -> None:
        self.plan, self.models, self.champion, self.sample = plan, models, models[0], sample.name
        self.cache: dict[Hashable, Any] = {}
        self.draw = sample.draw()
        self._cut_off = cut_off_for(plan, self.champion, self.draw)
        above = np.flatnonzero(self.draw.prediction(self.champion.name) > self._cut_off.value)
        self.rejected_rows = len(above)
        self.inputs, self.pool, self.rejected = gather(
            plan, models, samples, sample.name, self._chosen(above)
        )
        self.profile = Profile(self.inputs, self.pool.values)

    def _chosen(self, above: Integers) -> Draw:
        """The rejected rows in a seeded order, those for which the bank stated a reason first."""
        order = above[shuffled(self.draw.design.mass[above], self.random("applicants"))]
        if self.plan.reasons.columns:
            stated = has_reason(self.draw.frame, self.plan.reasons)[order]
            self.rejected_with_reason = int(stated.sum())
            order = order[np.argsort(~stated, kind="stable")]
        order = order[: MOST_IN_FILE if self.plan.reasons.file else self.plan.explanation.applicants]
        return self.draw[order]

    def random(self, purpose: str, run: int = 0) -> np.random.Generator:
        """A stream of its own for each purpose, so that no figure depends on which checks ran before."""
        return np.random.default_rng([self.plan.seed, zlib.crc32(purpose.encode()), run])

    def scorer(self, model: AuditedModel) -> Scorer:
        return Scorer(model, self.inputs)

    def unit(self, model: AuditedModel) -> Output:
        return "score" if model.is_ranking else "PD" if self.plan.predicts_default else "estimate"

    @once
    def cut_off(self, model: AuditedModel) -> CutOff:
        return self._cut_off if model is self.champion else matching_cut_off(self._cut_off, model, self.draw)

    @cached_property
    def applicants(self) -> EncodedRows:
        require_both_sides(len(self.rejected), len(self._accepted))
        wanted = self.plan.explanation.applicants
        if self.plan.reasons.columns and self.rejected_with_reason >= FEWEST_ON_A_SIDE:
            wanted = min(wanted, self.rejected_with_reason)
        return self.rejected[np.arange(len(self.rejected)) < wanted]

    @cached_property
    def design(self) -> Design:
        """The applicants were drawn in proportion to their weights, so they now count alike."""
        return replace(self.applicants.design, weight=None)

    @cached_property
    def own_sample(self) -> EncodedRows:
        return self.pool[self.pool.is_explained_sample]

    @cached_property
    def _accepted(self) -> EncodedRows:
        return self.own_sample[self.own_sample.prediction(self.champion.name) <= self._cut_off.value]

    @cached_property
    def donors(self) -> Floats:
        """For each applicant, the inputs of `DONORS` applicants whom the champion accepts."""
        size, weight = (len(self.applicants), DONORS), self._accepted.weight
        return self._accepted.values[self.random("donors").choice(len(weight), size, p=weight / weight.sum())]

    @cached_property
    def portfolio(self) -> EncodedRows:
        """Rows of any risk, for the global view."""
        return self.own_sample[shuffled(self.own_sample.weight, self.random("portfolio"))[:PORTFOLIO_ROWS]]

    @cached_property
    def correlated(self) -> Integers:
        return self.profile.correlated_groups(self.pool.prediction(self.champion.name))

    @cached_property
    def stated(self) -> Stated:
        names = [found.name for found in self.inputs]
        return read_stated(self.applicants.frame, self.plan.reasons, names, self.champion.features)

    def _reference(self, run: int) -> Floats:
        rows, random = self.own_sample, self.random("reference", run)
        if np.ptp(rows.weight) > 0:
            return rows.values[random.choice(len(rows), REFERENCE_ROWS, p=rows.weight / rows.weight.sum())]
        return rows.values[random.permutation(len(rows))[:REFERENCE_ROWS]]

    @once
    def _background(self, run: int) -> Floats:
        """From half the rows at most, so that another seed gives another background in a small sample too."""
        rows = self._reference(run)
        return self.profile.representatives(rows[: max(len(rows) // 2, BACKGROUND_ROWS)], BACKGROUND_ROWS)

    def _seed(self, run: int) -> int:
        return int(self.random("explainer", run).integers(2**30))

    @once
    def shap(self, model: AuditedModel, run: int = 0) -> Shap:
        if not np.ptp(self.pool.prediction(model.name)) > 0:
            raise NotApplicable(ONE_ESTIMATE)
        settings = (self.unit(model), self.plan.explanation.explainer, self._seed(run))
        return Shap(self.scorer(model), self._background(run), *settings)

    @once
    def portfolio_shap(self, model: AuditedModel) -> Attribution:
        return self.shap(model).explain(self.portfolio.values)

    @once
    def attribution(self, model: AuditedModel, tool: Tool, run: int = 0) -> Attribution:
        """Of the applicants. Each `run` has a seed of its own."""
        rows, explainer = self.applicants.values, self.shap(model, run)
        if tool == SHAP:
            return explainer.explain(rows)
        reference, unit = self._reference(run), self.unit(model)
        return lime_attribution(self.scorer(model), self.profile, reference, rows, unit, self._seed(run))

    @cached_property
    def _points_lost(self) -> PointsLost:
        return PointsLost(self.champion, [found.name for found in self.inputs], self.draw)

    def points_lost(self, rows: Floats, baseline: Baseline) -> Floats:
        """For encoded rows, where the champion is a scorecard."""
        return self._points_lost(self.scorer(self.champion).frame(rows), baseline)

    @cached_property
    def points_lost_by_rejected(self) -> tuple[Floats, Design]:
        """Exact reasons are cheap, so they are given for all."""
        rejected = self.draw[self.draw.prediction(self.champion.name) > self._cut_off.value]
        require_both_sides(len(rejected), len(self._accepted))
        return self._points_lost(rejected.frame, self.plan.reasons.baseline), rejected.design

    def driver_count(self, model: AuditedModel) -> int:
        return driver_count(self.plan.explanation.drivers, len(model.features))

    def tools(self, model: AuditedModel) -> list[Tool]:
        has_stated = model is self.champion and self.plan.reasons.columns and self.rejected_with_reason
        return [SHAP, LIME, STATED] if has_stated else [SHAP, LIME]

    def drivers(self, model: AuditedModel, tool: Tool, run: int = 0) -> Flags:
        if tool == STATED:
            return self.stated.inputs
        return leading(self.attribution(model, tool, run).values, self.driver_count(model))
