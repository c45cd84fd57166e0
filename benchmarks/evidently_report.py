"""The baseline of `audit_speed.py`. It runs in Evidently's own environment, with the rows as its argument."""

import sys

import pandas as pd
from evidently import BinaryClassification, DataDefinition, Dataset, Report
from evidently.presets import ClassificationPreset, DataDriftPreset

frames = [pd.read_parquet(f"wide-{sys.argv[1]}-{sample}") for sample in ("development", "out_of_time")]
definition = DataDefinition(
    numerical_columns=[name for name in frames[0] if name.startswith("number")],
    categorical_columns=[name for name in frames[0] if name.startswith("text")],
    classification=[BinaryClassification(target="default", prediction_probas="pd")],
)
reference, current = (
    Dataset.from_pandas(frame.drop(columns=["loan_id", "granted"]), data_definition=definition)
    for frame in frames
)
Report([ClassificationPreset(), DataDriftPreset(method="psi")]).run(current, reference).save_html(
    "evidently.html"
)
