"""The coefficients in a PMML file: those of a RegressionModel or a GeneralRegressionModel."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from mrm.scoring.adapters.base import Equation, Term

_SCALES = {
    **dict.fromkeys(("logit", "softmax"), "the log-odds"),
    **dict.fromkeys(("exp", "log"), "the log of the estimate"),
    **dict.fromkeys(("none", "identity"), "the estimate"),
    "probit": "the probit",
    "cloglog": "the complementary log-log",
}


def equation_of(root: Any, names: list[str]) -> Equation | None:
    for tag, read in (("RegressionModel", _regression), ("GeneralRegressionModel", _general)):
        if (model := root.find(tag)) is not None:
            found = read(model, names, _sources(root, names))
            return found and replace(found, terms=_alone(found.terms))
    return None


def _sources(root: Any, names: list[str]) -> dict[str, str]:
    """Each derived field that is made of one input alone, and that input."""
    sources: dict[str, str] = {}
    for derived in root.iter("DerivedField"):
        used = {sources.get(it.get("field"), it.get("field")) for it in derived.iter() if it.get("field")}
        if len(used) == 1 and used <= set(names):
            sources[derived.get("name")] = used.pop()
    return sources


def _term(field: str, value: float, level: str | None, names: list[str], sources: dict[str, str]) -> Term:
    label = f"{sources[field]}, transformed" if field in sources else field
    source = sources.get(field, field)
    return Term(
        label if level is None else f"{label} = {level}",
        value,
        input=names.index(source) if source in names else None,
        follows_input=field in names and level is None,
    )


def _alone(terms: list[Term]) -> list[Term]:
    """Beside a power or a product, one coefficient does not give the direction."""
    is_plain = all(term.input is not None for term in terms)
    inputs = [term.input for term in terms]
    return [
        replace(t, follows_input=t.follows_input and is_plain and inputs.count(t.input) == 1) for t in terms
    ]


def _regression(model: Any, names: list[str], sources: dict[str, str]) -> Equation | None:
    tables = model.findall("RegressionTable")
    filled = [table for table in tables if len(table) or float(table.get("intercept", 0))]
    scale = _SCALES.get(model.get("normalizationMethod", "none"))
    if len(filled) != 1 or len(tables) > 2 or scale is None:
        return None
    terms = []
    for part in filled[0]:
        if part.tag == "PredictorTerm":
            terms.append(Term(" × ".join(it.get("field") for it in part), float(part.get("coefficient"))))
        elif part.tag.endswith("Predictor"):
            term = _term(part.get("name"), float(part.get("coefficient")), part.get("value"), names, sources)
            power = part.get("exponent", "1")
            terms.append(
                term if power == "1" else replace(term, label=f"{term.label}^{power}", follows_input=False)
            )
    return Equation(
        terms, Term("Intercept", float(filled[0].get("intercept", 0))), scale, filled[0].get("targetCategory")
    )


def _general(model: Any, names: list[str], sources: dict[str, str]) -> Equation | None:
    cells = model.findall("ParamMatrix/PCell")
    classes = {cell.get("targetCategory") for cell in cells}
    link = {"multinomialLogistic": "logit"}.get(model.get("modelType"), model.get("linkFunction", "none"))
    if len(classes) != 1 or link not in _SCALES:
        return None
    factors = {factor.get("name") for factor in model.findall("FactorList/Predictor")}
    variances = {
        cell.get("pRow"): float(cell.get("value"))
        for cell in model.findall("PCovMatrix/PCovCell")
        if cell.get("pRow") == cell.get("pCol")
    }
    terms, intercept = [], None
    for cell in cells:
        name, value = cell.get("parameterName"), float(cell.get("beta"))
        error = variances[name] ** 0.5 if name in variances else None
        parts = [part for part in model.findall("PPMatrix/PPCell") if part.get("parameterName") == name]
        fields = [part.get("predictorName") for part in parts]
        if not parts:
            intercept = Term("Intercept", value, error)
        elif len(parts) == 1 and (fields[0] in factors or float(parts[0].get("value")) == 1):
            level = parts[0].get("value") if fields[0] in factors else None
            terms.append(replace(_term(fields[0], value, level, names, sources), error=error))
        else:
            terms.append(
                Term(" × ".join(f"{f} ({p.get('value')})" for f, p in zip(fields, parts)), value, error)
            )
    return Equation(terms, intercept, _SCALES[link], classes.pop())
