"""The ways in which a sample is divided into segments."""

import pandas as pd

from mrm.data.grades import grade_labels
from mrm.data.storage import as_labels
from mrm.plan import Plan

YEAR, QUARTER, GRADE = "year", "quarter", "grade"


def dimensions_of(frame: pd.DataFrame, plan: Plan) -> dict[str, pd.Series]:
    """Each row's label in each dimension. Depends on each row alone, with its predictions."""
    labels = {}
    if plan.date and plan.date in frame:
        dates = frame[plan.date]
        labels[YEAR] = dates.dt.year
        labels[QUARTER] = dates.dt.to_period("Q")
    labels |= {str(column): as_labels(frame[column]) for column in plan.segments}
    grades = grade_labels(frame, plan)
    return labels if grades is None else labels | {GRADE: grades}
