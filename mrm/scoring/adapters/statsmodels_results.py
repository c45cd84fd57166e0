"""The fitted results of statsmodels, from a formula or from a table with `add_constant`."""

from __future__ import annotations

import ast
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mrm.errors import InputError
from mrm.scoring.adapters.base import Adapter, Declared, Equation, Facts, Term, comes_from, plain_levels

_SCALES = {
    "logit": "the log-odds",
    "probit": "the probit",
    "cloglog": "the complementary log-log",
    "log": "the log of the estimate",
    "identity": "the estimate",
}
_RISING = r"(?:(?:np\.|numpy\.)?(?:log|log1p|log10|log2|sqrt)|scale|center|standardize)"


class Statsmodels(Adapter):
    @classmethod
    def recognises(cls, model: Any) -> bool:
        return comes_from(model, "statsmodels")

    @property
    def _formula(self) -> str | None:
        formula = getattr(self.model.model, "formula", None)
        return formula if isinstance(formula, str) else None

    @property
    def _columns(self) -> list[str]:
        """Some models list further parameters, such as a dispersion, after their columns."""
        data = self.model.model.data
        width = np.shape(data.orig_exog)[-1] if np.ndim(data.orig_exog) == 2 else len(data.xnames)
        return [str(name) for name in data.xnames[:width]]

    @property
    def _constant(self) -> int | None:
        place = getattr(self.model.model.data, "const_idx", None)
        is_added = place is not None and self._columns[place].lower() in ("const", "constant", "intercept")
        return place if is_added else None

    def facts(self) -> Facts:
        if not hasattr(self.model, "params"):
            raise InputError("The model has not been fitted.", "Give the result of its `fit()`.")
        model = self.model.model
        for name in ("offset", "exposure"):
            if getattr(model, name, None) is not None and np.any(getattr(model, name)):
                remedy = f"Give a function of a frame that calls `predict` with the {name}."
                raise InputError(f"The model was fitted with an {name}, which it does not name.", remedy)
        names, declared = self._of_formula() if self._formula else self._of_table()
        family = type(getattr(model, "family", None)).__name__
        labels = _labels(model.endog_names)
        return Facts(
            type(model).__name__,
            "statsmodels",
            names,
            declared,
            classes=dict(enumerate(labels)),
            of_label_one=type(model).__name__ in ("Logit", "Probit") or family == "Binomial",
            structure=self._equation(names, labels[0] if labels else None),
        )

    def _of_table(self) -> tuple[list[str], list[Declared]]:
        data = self.model.model.data
        places = [place for place in range(len(self._columns)) if place != self._constant]
        means = None if data.exog is None else np.mean(data.exog, axis=0)
        declared = [Declared("number", typical=None if means is None else float(means[k])) for k in places]
        is_named = type(data).__name__ == "PandasData" and not all(
            n.isdigit() for n in self._columns[1:] or "x"
        )
        return [self._columns[place] for place in places] if is_named else [], declared

    def _of_formula(self) -> tuple[list[str], list[Declared]]:
        """The formula's words that are columns of the training frame, which statsmodels keeps."""
        data, right = self.model.model.data, str(self._formula).split("~", 1)[-1]
        quoted = {name for _, name in re.findall(r"""(?:Q\(\s*)?(["'`])(.+?)\1""", right)}
        words = set(
            re.findall(r"(?<![\w.])[^\W\d]\w*(?![\w(]|\s*=[^=])", re.sub(r"""(["'`]).*?\1""", "", right))
        )
        frame = getattr(data, "frame", None)
        if frame is None:
            return [], []
        frame = pd.DataFrame(frame)
        names = [str(name) for name in frame if name in words | quoted]
        spec = getattr(data, "model_spec", None) or getattr(data, "design_info", None)
        levels = {
            _input_of(factor.name()): plain_levels(info.categories)
            for factor, info in getattr(spec, "factor_infos", {}).items()
            if info.type == "categorical"
        }
        return names, [_declared(frame[name], levels.get(name, ())) for name in names]

    def _equation(self, names: list[str], of_class: Any) -> Equation | None:
        results, model = self.model, self.model.model
        if np.ndim(results.params) != 1:
            return None
        kind = type(model).__name__.lower()
        link = getattr(getattr(model, "family", model), "link", None)
        link = kind if kind in _SCALES else "log" if kind == "poisson" else type(link).__name__.lower()
        is_linear = comes_from(model, "statsmodels.regression.linear_model")
        scale = _SCALES.get("identity" if is_linear else link)
        terms, intercept = [], None
        figures = zip(
            self._columns, np.asarray(results.params), _figures(results, "bse"), _figures(results, "pvalues")
        )
        for place, (label, value, error, p_value) in enumerate(figures):
            term = Term(label, float(value), error, p_value)
            if place == self._constant:
                intercept = replace(term, label="Intercept")
            elif self._formula:
                terms.append(_of_factor(term, names, self._columns))
            else:
                own = Term.of_input(len(terms), ())
                own = replace(own, label=label, after_name=None) if names else own
                terms.append(replace(own, value=term.value, error=error, p_value=p_value))
        if scale is None:  # such a link may fall as the estimate rises
            terms = [replace(term, follows_input=False) for term in terms]
        return Equation(terms, intercept, scale or "the linear predictor", of_class)

    def predict(self, frame: pd.DataFrame) -> Any:
        if self._formula:
            estimates = self.model.predict(frame)
        else:
            matrix = frame.astype(float).to_numpy()
            constant = self._constant
            estimates = self.model.predict(
                matrix if constant is None else np.insert(matrix, constant, 1, axis=1)
            )
        if _labels(self.model.model.endog_names):
            return pd.DataFrame({0: estimates, 1: 1 - estimates})
        return estimates


def _labels(outcome: Any) -> list[str]:
    """Of an outcome in words or flags, a formula makes two columns, and the first is what is predicted."""
    found = [re.fullmatch(r".+\[(.+)\]", name) for name in outcome] if isinstance(outcome, list) else []
    return [match[1] for match in found if match] if len(found) == 2 and all(found) else []


def _figures(results: Any, name: str) -> list[float | None]:
    try:
        return [
            float(figure) if np.isfinite(figure) else None for figure in np.asarray(getattr(results, name))
        ]
    except Exception:  # a penalised fit has none, and each model says so in its own way
        return [None] * len(results.params)


def _declared(column: pd.Series, levels: tuple[Any, ...]) -> Declared:
    if levels:
        return Declared("levels", levels=levels)
    if pd.api.types.is_bool_dtype(column):
        return Declared("flag")
    if pd.api.types.is_numeric_dtype(column):
        return Declared("number", typical=float(column.mean()))
    return Declared("date" if pd.api.types.is_datetime64_any_dtype(column) else "text")


def _input_of(factor: str) -> str | None:
    """The column that `x`, `C(x, ...)` or `Q("x")` stands for."""
    try:
        node = ast.parse(factor, mode="eval").body
    except SyntaxError:
        return None
    while isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("C", "Q") and node.args:
        node = node.args[0]
    return str(node.value) if isinstance(node, ast.Constant) else getattr(node, "id", None)


def _of_factor(term: Term, names: list[str], labels: list[str]) -> Term:
    factor, level = re.fullmatch(r"(.*?)(?:\[(?:T\.)?([^\]]*)\])?", term.label).groups()  # type: ignore[union-attr]
    inner = re.fullmatch(rf"{_RISING}\((.+?)(?: \+ [\d.]+)?\)", factor)
    name = _input_of(inner[1] if inner else factor)
    if name not in names:
        return term
    # With a square or an interaction beside it, one coefficient does not give the direction.
    is_alone = (
        sum(
            bool(re.search(rf"(?<![\w.]){re.escape(name)}(?![\w(])", re.sub(r"\[.*?\]", "", it)))
            for it in labels
        )
        == 1
    )
    label = term.label if inner else name if level is None else f"{name} = {level}"
    return replace(term, label=label, input=names.index(name), follows_input=level is None and is_alone)
