"""Simulated loans with columns of every awkward type, and models of every kind fitted on some of them.

Each model comes with its own library's predictions on its training frame, made without mrm.
"""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

import mrm.tracking  # noqa: F401 - turns MLflow's telemetry off

NUMBERS = ["amount", "count", "whole_with_gaps", "single", "nullable", "share", "flag"]
LEVELS = ["code", "digits", "level_na", "level_with_gaps", "padded", "category", "flag_with_gaps"]
SELF_PARSED = ["rate_text", "day", "day_text"]
WITH_GAPS = {"whole_with_gaps", "nullable", "level_with_gaps", "flag_with_gaps"}
# What the author would answer, if the audit asked how a column reaches the model.
TRUE_WAYS = {
    **dict.fromkeys(NUMBERS, "number"),
    **dict.fromkeys([*LEVELS, *SELF_PARSED], "text"),
    **dict.fromkeys(["flag", "flag_with_gaps"], "flag"),
    "level_with_gaps": "text_or_missing",
    "category": ["low", "mid", "high"],
    "day": "date",
}


def loans(rows=600, seed=0):
    random = np.random.default_rng(seed)

    def among(*levels):
        return pd.Series(list(levels)).take(random.integers(len(levels), size=rows)).reset_index(drop=True)

    days = pd.Series(pd.Timestamp("2020-01-01") + pd.to_timedelta(random.integers(0, 900, rows), "D"))
    frame = pd.DataFrame(
        {
            "amount": random.normal(size=rows).round(4),
            "count": random.integers(0, 6, rows),
            "whole_with_gaps": among(1, 2, 5, 40, np.nan),
            "single": among(0.25, 0.5, 1.75, 3.125).astype("float32"),
            "nullable": among(0, 3, 7, np.nan).astype("Int64"),
            "share": random.integers(500, 2500, rows) / 10_000,
            "flag": among(True, False),
            "code": among("01", "02", "10"),
            "digits": among("1", "2", "3"),
            "level_na": among("owner", "N/A", "None", "tenant"),
            "level_with_gaps": among("car", "card", np.nan),
            "padded": among(" 36 months", " 60 months"),
            "category": among("low", "mid", "high").astype(pd.CategoricalDtype(TRUE_WAYS["category"])),
            "flag_with_gaps": among(True, False, np.nan),
            "rate_text": [f"{rate:.2f}%" for rate in random.uniform(5, 25, rows)],
            "day": days,
            "day_text": days.sample(frac=1, random_state=seed).dt.strftime("%Y-%m-%d").to_numpy(),
        }
    )
    risk = sum(scaled(frame[name]) for name in frame)
    return frame.assign(default=(random.random(rows) < expit(risk / 2 - 1)).astype(int))


TABLES = {
    "code": {"01": 0.9, "02": -0.4, "10": -0.8},
    "digits": {"1": -0.7, "2": 0.2, "3": 0.8},
    "level_na": {"owner": -0.8, "N/A": 0.9, "None": 0.4, "tenant": -0.2},
    "level_with_gaps": {"car": -0.6, "card": 0.8},
    "padded": {" 36 months": -0.7, " 60 months": 0.7},
    "flag_with_gaps": {True: 0.8, False: -0.6},
}


def scaled(column, tables=TABLES):
    """A column as an author's own code turns it into numbers. A table is silent on a level that it lacks."""
    if column.name in tables:
        return column.map(tables[column.name]).astype(float).fillna(0.0)
    if column.name == "category":
        return column.cat.codes - 1.0
    if column.name == "rate_text":
        return (column.str.rstrip("%").astype(float) - 15) / 6
    if column.name == "day":
        return (column.dt.month - 6) / 4
    if column.name == "day_text":
        return column.str[:4].astype(int) - 2021.0
    centre, spread = {"share": (0.15, 0.06), "whole_with_gaps": (10, 15), "nullable": (3, 3)}.get(
        column.name, (1, 1)
    )
    return ((column - centre) / spread).astype(float).fillna(0.5)


def own_code(frame):
    return pd.DataFrame({name: scaled(frame[name]) for name in frame})


@dataclass
class Fitted:
    """`save` writes its file, and `flavour` names MLflow's. `rows` is its training frame."""

    model: Any
    rows: pd.DataFrame
    predictions: Any
    save: Any
    flavour: str | None
    keys: dict | None = None
    tolerance: float = 1e-9


def pickled(model):
    import cloudpickle

    return lambda path: Path(path).write_bytes(cloudpickle.dumps(model))


def _encoded(x):
    from sklearn.compose import make_column_transformer
    from sklearn.impute import SimpleImputer
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import OneHotEncoder, StandardScaler

    return make_column_transformer(
        (OneHotEncoder(handle_unknown="ignore", sparse_output=False), [name for name in x if name in LEVELS]),
        (make_pipeline(SimpleImputer(), StandardScaler()), [name for name in x if name in NUMBERS]),
    )


def pipeline(x, y):
    import skops.io
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline

    model = make_pipeline(_encoded(x), LogisticRegression()).fit(x, y)
    return Fitted(
        model,
        x,
        model.predict_proba(x)[:, 1],
        lambda path: skops.io.dump(model, path),
        "sklearn",
        tolerance=1e-6,
    )


def own_transformer(x, y):
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import FunctionTransformer

    model = make_pipeline(FunctionTransformer(own_code), LogisticRegression()).fit(x, y)
    return Fitted(model, x, model.predict_proba(x)[:, 1], pickled(model), "sklearn")


def forest_on_an_array(x, y):
    import joblib
    from sklearn.ensemble import RandomForestClassifier

    matrix = x.astype(float).to_numpy()
    model = RandomForestClassifier(5, min_samples_leaf=20, random_state=0).fit(matrix, y)
    return Fitted(
        model, x, model.predict_proba(matrix)[:, 1], lambda path: joblib.dump(model, path, 3), "sklearn"
    )


def _with_categories(x):
    return x.astype({name: "category" for name in x if name in LEVELS})


def histogram_boosting(x, y):
    from sklearn.ensemble import HistGradientBoostingClassifier

    x = _with_categories(x)
    model = HistGradientBoostingClassifier(max_iter=8, random_state=0).fit(x, y)
    return Fitted(model, x, model.predict_proba(x)[:, 1], pickled(model), "sklearn")


def formula(x, y):
    import statsmodels.formula.api as smf

    terms = [f"C({name})" if name in LEVELS else "np.log(share)" if name == "share" else name for name in x]
    model = smf.logit(f"y ~ {' + '.join(terms)}", x.assign(y=y)).fit(disp=0)
    return Fitted(model, x, model.predict(x), model.save, "statsmodels")


def add_constant(x, y):
    import statsmodels.api as sm

    table = sm.add_constant(x.astype(float), prepend=len(x.columns) % 2)
    model = sm.GLM(y, table, sm.families.Binomial()).fit()
    return Fitted(model, x, model.predict(table), model.save, "statsmodels")


def _saved_as(model, suffix):
    def save(path):
        model.save_model(f"{path}{suffix}")
        Path(f"{path}{suffix}").rename(path)

    return save


def xgboost_booster(x, y):
    import xgboost

    x = _with_categories(x)
    whole, part = (xgboost.DMatrix(x[:end], y[:end], enable_categorical=True) for end in (None, 400))
    held = xgboost.DMatrix(x[400:], y[400:], enable_categorical=True)
    options = {"evals": [(held, "held")], "early_stopping_rounds": 3, "verbose_eval": False}
    model = xgboost.train({"objective": "binary:logistic"}, part, 40, **options)
    return Fitted(model, x, model.predict(whole), _saved_as(model, ".ubj"), "xgboost")


def xgboost_classifier(x, y):
    import xgboost

    x = _with_categories(x)
    model = xgboost.XGBClassifier(n_estimators=40, early_stopping_rounds=3, enable_categorical=True)
    model.fit(x[:400], y[:400], eval_set=[(x[400:], y[400:])], verbose=False)
    return Fitted(model, x, model.predict_proba(x)[:, 1], _saved_as(model, ".json"), "xgboost")


def lightgbm_booster(x, y):
    import lightgbm

    x, settings = _with_categories(x), {"objective": "binary", "verbose": -1, "min_data_per_group": 5}
    part, stop = lightgbm.Dataset(x[:400], y[:400]), lightgbm.early_stopping(3, verbose=False)
    held = lightgbm.Dataset(x[400:], y[400:], reference=part)
    model = lightgbm.train(settings, part, 60, [held], callbacks=[stop], keep_training_booster=True)
    return Fitted(model, x, model.predict(x), model.save_model, "lightgbm")


def lightgbm_classifier(x, y):
    import lightgbm

    x = _with_categories(x)
    model = lightgbm.LGBMClassifier(n_estimators=8, verbose=-1, min_data_per_group=5).fit(x, y)
    return Fitted(model, x, model.predict_proba(x)[:, 1], pickled(model), "lightgbm")


def catboost_classifier(x, y):
    import catboost

    options = {"verbose": False, "allow_writing_files": False, "thread_count": 1, "depth": 4}
    model = catboost.CatBoostClassifier(20, cat_features=[n for n in x if n in LEVELS], **options).fit(x, y)
    return Fitted(model, x, model.predict_proba(x)[:, 1], model.save_model, "catboost")


def onnx_graph(x, y):
    import onnxruntime
    from skl2onnx import to_onnx
    from sklearn.compose import make_column_transformer
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import OneHotEncoder

    levels = [name for name in x if name in LEVELS]
    typed = x.astype({name: object if name in levels else "float32" for name in x})
    encode = make_column_transformer(
        (OneHotEncoder(handle_unknown="ignore"), levels), remainder="passthrough"
    )
    forest = RandomForestClassifier(5, min_samples_leaf=20, random_state=0)
    graph = to_onnx(
        make_pipeline(*[encode] * bool(levels), forest).fit(typed, y),
        typed if levels else typed.to_numpy(),
        options={"zipmap": len(x.columns) % 2 == 0},
    )
    session = onnxruntime.InferenceSession(graph.SerializeToString())
    feed = {name: typed[[name]].to_numpy() for name in x} if levels else {"X": typed.to_numpy()}
    own = pd.DataFrame(session.run(None, feed)[1])[1]
    return Fitted(graph, x, own, lambda path: Path(path).write_bytes(graph.SerializeToString()), "onnx")


def pmml_regression(x, y):
    """Written here, so that its formula gives the expected predictions."""
    types = {True: 'optype="categorical" dataType="string"', False: 'optype="continuous" dataType="double"'}
    fields = "".join(f'<DataField name="{name}" {types[name in LEVELS]}/>' for name in x)
    terms, total = [], np.full(len(x), -1.0)
    for name in sorted(x, key=lambda name: name in LEVELS):
        for level, value in TABLES.get(name, {None: 0.3}).items():
            kind = "NumericPredictor" if level is None else f'CategoricalPredictor value="{level}"'
            terms.append(f'<{kind} name="{name}" coefficient="{value}"/>')
            total += value * (x[name] if level is None else x[name] == level).to_numpy(dtype=float)
    text = f"""<PMML xmlns="http://www.dmg.org/PMML-4_4" version="4.4"><Header/><DataDictionary>{fields}
    <DataField name="y" optype="categorical" dataType="integer"><Value value="0"/><Value value="1"/>
    </DataField>
    </DataDictionary><RegressionModel functionName="classification" normalizationMethod="logit"><MiningSchema>
    {"".join(f'<MiningField name="{name}"/>' for name in x)}<MiningField name="y" usageType="target"/>
    </MiningSchema><RegressionTable targetCategory="1" intercept="-1">{"".join(terms)}</RegressionTable>
    <RegressionTable targetCategory="0" intercept="0"/></RegressionModel></PMML>"""
    return Fitted(None, x, expit(total), lambda path: Path(path).write_text(text), None)


def function(x, y):
    def pds(frame):
        return expit(own_code(frame).sum(axis=1) / 2 - 1).sort_values()

    return Fitted(pds, x, pds(x).sort_index(), pickled(pds), "pyfunc")


def ranking(x, y):
    def points(frame):
        return {"points": 600 - 20 * own_code(frame).sum(axis=1).to_numpy(), "card": "A"}

    return Fitted(points, x, -points(x)["points"], pickled(points), "pyfunc", {"higher_is": "safer"})


def points_table(x, y):
    """As a person types one: each level in a bin of its own, and a number cut at its median."""
    rows, total = [("Base points", "", 500)], 500
    for name in x:
        if name in NUMBERS and name != "flag":
            edge = float(x[name].median())
            bins = {f"< {edge}": x[name] < edge, f"{edge} or more": x[name] >= edge}
        else:
            bins = {str(level): x[name] == level for level in x[name].dropna().unique()}
        for points, (text, is_inside) in enumerate((bins | {"Missing": x[name].isna()}).items()):
            rows.append((name, text, points * len(name)))
            total = total + points * len(name) * is_inside.fillna(False).astype(int)
    table = pd.DataFrame(rows, columns=["Characteristic", "Attribute", "Score"])
    return Fitted(None, x, -total, lambda path: table.to_csv(path, index=False), None)


def _without(names, *left_out):
    return [name for name in names if name not in left_out]


_EVERY = [*NUMBERS, *LEVELS, *SELF_PARSED]
_FILLED = _without([*NUMBERS, *LEVELS], *WITH_GAPS)
_BOOSTED = _without([*NUMBERS, *LEVELS], "flag_with_gaps")
# Each kind, the columns that its library can take, and the library if it is an extra.
_KINDS = {
    pipeline: ([*NUMBERS, *LEVELS], None),
    own_transformer: (_EVERY, None),
    forest_on_an_array: (NUMBERS, None),
    histogram_boosting: (_BOOSTED, None),
    formula: (_FILLED, None),
    add_constant: (_without(NUMBERS, *WITH_GAPS), None),
    xgboost_booster: (_BOOSTED, None),
    xgboost_classifier: (_BOOSTED, None),
    lightgbm_booster: (_BOOSTED, None),
    lightgbm_classifier: (_BOOSTED, None),
    catboost_classifier: ([*_FILLED, "whole_with_gaps"], "catboost"),
    onnx_graph: (_FILLED, "skl2onnx"),
    pmml_regression: (_without(_FILLED, "flag", "category", "padded"), "pypmml"),
    function: (_EVERY, None),
    ranking: (_EVERY, None),
    points_table: ([*NUMBERS, *LEVELS], None),
}
KINDS = {fit.__name__: fit for fit in _KINDS}


def columns_for(kind):
    return _KINDS[KINDS[kind]][0]


def lacks(kind):
    """The extra that this kind needs, if it is not installed."""
    library = _KINDS[KINDS[kind]][1]
    return library if library and not find_spec(library) else None


def log(fitted, folder, signed):
    """Saves it as its author would with plain MLflow."""
    import mlflow

    options = {"pip_requirements": []}  # inferring them takes seconds
    if signed:
        plain = fitted.rows.astype({n: object for n in fitted.rows if fitted.rows[n].dtype == "category"})
        options["signature"] = mlflow.models.infer_signature(plain)
    if fitted.flavour == "pyfunc":
        call = fitted.model

        class Model(mlflow.pyfunc.PythonModel):
            def predict(self, context, model_input, params=None):
                return call(model_input)

        return mlflow.pyfunc.save_model(folder, python_model=Model(), **options)
    if fitted.flavour in ("sklearn", "lightgbm"):
        options["serialization_format"] = "cloudpickle"
    if fitted.flavour == "onnx":
        options["save_as_external_data"] = False
    return getattr(mlflow, fitted.flavour).save_model(fitted.model, folder, **options)
