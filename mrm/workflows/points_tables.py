"""The points tables of the scorecards that mrm trained, as files for the audit folder."""

import re
from collections.abc import Iterable

from mrm.plan.models import CHAMPION
from mrm.scoring.adapters.base import comes_from
from mrm.scoring.audited import AuditedModel


def points_tables(models: Iterable[AuditedModel]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for model in models:
        if comes_from(model.estimator, "mrm.models.scorecard"):
            ending = "" if model.name == CHAMPION else "_" + re.sub(r"[^\w-]", "_", model.name)
            while f"points_table{ending}.csv".casefold() in map(str.casefold, files):
                ending += "_"
            files[f"points_table{ending}.csv"] = model.estimator.training_files()["points_table.csv"]
    return files
