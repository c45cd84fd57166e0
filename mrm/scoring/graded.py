"""The model of a rating plan that has grades and nothing behind them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.grades import grade_places, written_grades
from mrm.errors import InputError, suggest
from mrm.evidence import ModelRecord
from mrm.plan import Plan
from mrm.plan.models import CHAMPION
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Floats


@dataclass(frozen=True, eq=False)
class GradedModel(AuditedModel):
    """Predicts the master scale's PD for each row's grade or, with no PDs, the grade's rank from 1."""

    def predictions(self, frame: pd.DataFrame, plan: Plan, table: str, is_batch: bool = False) -> Floats:
        scale = plan.scale
        assert scale is not None
        if plan.grade not in frame:
            raise InputError(f"There is no column '{plan.grade}'.", suggest(plan.grade, frame.columns), table)
        places = grade_places(written_grades(frame[plan.grade], plan), list(scale.grades))
        return np.array([*(scale.pds or range(1, len(scale.grades) + 1)), np.nan])[places]


def graded_model(plan: Plan) -> GradedModel:
    scale = plan.scale
    if scale is None:
        remedy = (
            "List the grades from best to worst, as in `master_scale: [A, B, C]`, "
            "or name their PDs with `model: {score: pd}`."
        )
        raise InputError(f"Nothing gives the order of the grades in '{plan.grade}'.", remedy, plan.source)
    record = ModelRecord(
        name=CHAMPION,
        origin="scores",
        description=f"Grades in column {plan.grade}" + (", with the master scale's PDs" if scale.pds else ""),
        features=[str(name) for name in plan.features],
        is_ranking=scale.pds is None,
    )
    return GradedModel(record, None)
