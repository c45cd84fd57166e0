"""One seeded combination of a kind of model, column types, a file format, a column order and an engine."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

import mrm
from mrm.workflows.job import new_job
from mrm.workflows.routes import route_for
from tests.scoring import zoo


def _as_an_office_saves(frame, path):
    percentages = frame.share.map(lambda share: f"{share * 100:.2f}%".replace(".", ","))
    frame.assign(share=percentages).to_csv(path, sep=";", decimal=",", index=False, na_rep="NULL")


FORMATS = {
    "frame": None,
    "parquet": lambda frame, path: frame.to_parquet(path),
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "office csv": _as_an_office_saves,
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "json": lambda frame, path: frame.to_json(path, orient="records", lines=True, date_format="iso"),
}
ROUTES = [*((form, "memory") for form in FORMATS), ("parquet", "batches")]


@dataclass
class Outcome:
    columns: list[str]
    delivery: str
    asked: list[str]


def cross(kind, form, engine, seed):
    """Asserts that the audited predictions are the model's own, once any questions are answered."""
    random = np.random.default_rng([seed, *map(ord, kind + form + engine)])
    data = zoo.loans(seed=seed)
    columns = [str(name) for name in random.permutation(zoo.columns_for(kind))[:5]]
    fitted = zoo.KINDS[kind](data[columns], data.default)
    data = data.assign(**fitted.rows)[list(random.permutation(data.columns))]
    takes_places = kind == "forest_on_an_array" or (
        kind == "onnx_graph" and not set(columns) & set(zoo.LEVELS)
    )
    features = columns if takes_places else [str(name) for name in random.permutation(columns)]
    plan = {"name": "crossed", "kind": "pd", "target": "default", "features": features, "engine": engine}
    if FORMATS[form]:
        data, frame = f"loans-{seed}.{form.split()[-1]}", data
        FORMATS[form](frame, data)
    else:
        data.index = random.permutation(len(data)) + 1
    spec, model = dict(fitted.keys or {}), None
    delivery = random.choice(["object", "file", "mlflow"]) if fitted.flavour else "file"
    if delivery == "object":
        model = fitted.model
    elif delivery == "file":
        spec["file"] = f"model-{seed}"
        fitted.save(spec["file"])
    else:
        spec["uri"] = f"logged-{seed}"
        is_typed = not (fitted.flavour == "pyfunc" and {"category", "nullable"} & set(columns))
        zoo.log(fitted, spec["uri"], signed=is_typed and random.random() < 0.6)
    asked = []
    while True:
        try:
            job = new_job(plan | {"model": spec}, data, model, tracking=False, trust_model=True)
            drawn, mean = _audited(job)
            break
        except mrm.InputError as error:
            named = re.search(r"`inputs: \{(\w+):", error.remedy)
            if not named or named[1] in asked:
                error.add_note(f"{columns}, as {delivery}")
                raise
            asked.append(named[1])
            spec["inputs"] = {name: zoo.TRUE_WAYS[name] for name in asked}
    own, about = np.asarray(fitted.predictions, dtype=float), f"{columns}, as {delivery}"
    np.testing.assert_allclose(drawn, own[drawn.index - 1], rtol=fitted.tolerance, err_msg=about)
    np.testing.assert_allclose(mean, own.mean(), rtol=fitted.tolerance, err_msg=about)
    return Outcome(columns, str(delivery), asked)


def _audited(job):
    """The predictions of the rows that are kept, and the mean over all, which batches count on their own."""
    with job.resources, route_for(job).subject(job) as subject:
        sample = subject.samples["test"]
        draw, scored = sample.draw(), sample.scored("champion")
        return pd.Series(draw.prediction("champion"), draw.frame.index), scored.design.mean(scored.prediction)
