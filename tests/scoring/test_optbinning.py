"""optbinning's objects as models. The expected points and PDs are the objects' own."""

import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.pipeline import make_pipeline

from mrm.errors import InputError
from mrm.scoring.adapters.registry import adapter_for

optbinning = pytest.importorskip("optbinning", reason="optbinning is not installed; run `make extras`")

INPUTS = ["int_rate", "mths_since_last_delinq", "purpose", "term", "total_acc"]
PDO = {
    "scaling_method": "pdo_odds",
    "scaling_method_params": {"pdo": 20, "odds": 30, "scorecard_points": 500},
}
MIN_MAX = {"scaling_method": "min_max", "scaling_method_params": {"min": 300, "max": 850}}
EMPIRICAL = {"metric_special": "empirical", "metric_missing": "empirical"}


def of_purpose(**params):
    return {"binning_fit_params": {"purpose": params}}


SET_UPS = {
    "no scaling": ({}, {}, {}),
    "pdo, a list of codes": ({"special_codes": [0, "other"]}, PDO, EMPIRICAL),
    "named codes": ({"special_codes": {"now": 0, "soon": [1, 2], "vague": ["other"]}}, MIN_MAX, EMPIRICAL),
    "stated metrics": ({"special_codes": [0]}, PDO, {"metric_special": -0.5, "metric_missing": 0.25}),
    "rare levels": (of_purpose(cat_cutoff=0.03), PDO | {"intercept_based": True}, {}),
    "own groups": (of_purpose(user_splits=np.array([["car"], ["other", "house"]], dtype=object)), PDO, {}),
    "selection": ({"selection_criteria": {"iv": {"min": 0.05}}}, PDO | {"reverse_scorecard": True}, {}),
    "numbers as levels": ({"categorical_variables": ["term"]}, MIN_MAX | {"reverse_scorecard": True}, {}),
    "rounded": ({}, PDO | {"rounding": True, "intercept_based": True}, {}),
    "rounded to a range": ({}, MIN_MAX | {"rounding": True}, {}),
}


@pytest.fixture(scope="module")
def club(real_data):
    loans = pd.read_csv(real_data / "lending_club.csv.gz", usecols=[*INPUTS, "loan_status"])
    loans = loans.assign(default=loans.pop("loan_status").str.contains("Charged Off").astype(int))
    loans.loc[loans.index % 40 == 0, "purpose"] = np.nan
    return loans


def process(**params):
    return optbinning.BinningProcess(INPUTS, max_n_prebins=8, **params)


def scorecard(club, binning, scaling, fitting):
    model = optbinning.Scorecard(process(**binning), LogisticRegression(), **scaling)
    return model.fit(club[::8], club["default"][::8], **fitting)


def with_odd_rows(club, binning):
    """All loans, and some with a new level, with gaps, and on and just below each edge."""
    edges = binning.get_binned_variable("int_rate").splits
    odd = [club[:20].assign(int_rate=rate) for rate in (*edges, *np.nextafter(edges, 0), np.nan, -1e9)]
    return pd.concat([club, club[:20].assign(purpose="yacht", term=48), *odd], ignore_index=True)[INPUTS]


@pytest.mark.parametrize("set_up", SET_UPS)
def test_the_card_gives_the_objects_points_and_its_scaling_the_pds(club, set_up):
    model = scorecard(club, *SET_UPS[set_up])
    facts, rows = adapter_for(model).facts(), with_odd_rows(club, model.binning_process_)
    assert facts.names == INPUTS
    assert facts.card.names == list(model.binning_process_.get_support(names=True))
    assert (facts.card.names != INPUTS) == (set_up == "selection")
    assert facts.card.score(rows) == pytest.approx(model.score(rows), abs=1e-9)
    known = club[club["purpose"].isin(["car", "other"])]
    risk = facts.card.scaling.pd_of(model.score(known))
    assert risk == pytest.approx(model.predict_proba(known)[:, 1], rel=0.1 if model.rounding else 1e-9)
    if not model.rounding:  # optbinning gives an unknown level the points of a gap, but not its PD
        new = known.assign(purpose="yacht")
        agree = np.allclose(facts.card.scaling.pd_of(model.score(new)), model.predict_proba(new)[:, 1])
        assert agree != any("does not know" in remark for remark in facts.remarks)


def test_settings_that_break_optbinnings_own_score_are_remarked_on(club):
    """`score` takes a whole number among them for the place of a bin, and refuses any other `cat_unknown`."""
    whole = {"binning_transform_params": {"mths_since_last_delinq": {"metric_missing": 0}}}
    model = scorecard(club, of_purpose(cat_unknown=1) | whole, PDO, {})
    facts, rows = adapter_for(model).facts(), with_odd_rows(club, model.binning_process_)
    assert facts.card.score(rows) == pytest.approx(model.score(rows), abs=1e-9)
    assert (facts.card.scaling, facts.remarks) == (None, ["Its PDs do not follow from its points."])

    model = scorecard(club, of_purpose(cat_unknown=0.5), PDO, {})
    adapter = adapter_for(model)
    assert adapter.facts().card is None and "cat_unknown" in adapter.facts().remarks[0]
    assert adapter.predict(rows).to_numpy() == pytest.approx(model.predict_proba(rows))


def test_a_pipeline_gets_a_card_that_gives_its_pds(club):
    model = make_pipeline(process(special_codes=[0]), LogisticRegression())
    model.fit(club[INPUTS][::8], club["default"][::8])
    card, rows = adapter_for(model).facts().card, with_odd_rows(club, model[0])
    assert card.scaling.pd_of(card.score(rows)) == pytest.approx(model.predict_proba(rows)[:, 1], rel=1e-9)


def test_a_scorecard_of_losses_is_scored(club, audited):
    loans = club[::20].assign(lgd=lambda rows: 3 * rows["int_rate"] + rows["default"] / 5)
    model = optbinning.Scorecard(process(), LinearRegression(), **MIN_MAX).fit(loans, loans["lgd"])
    found = audited(loans, model, kind="lgd", target="lgd")
    assert found.predictions == pytest.approx(model.predict(loans))


def test_an_unfitted_scorecard_is_refused():
    with pytest.raises(InputError, match="not been fitted"):
        adapter_for(optbinning.Scorecard(process(), LogisticRegression()))


@pytest.mark.parametrize(
    "form", ["object", "pickle", "mlflow", pytest.param("worker", marks=pytest.mark.slow)]
)
def test_it_is_audited_in_every_form(club, audited, form):
    model, loans = scorecard(club, *SET_UPS["pdo, a list of codes"]), club[1::20]
    loans.to_csv("loans.csv", index=False)
    model.save("model.pkl")
    keys = {"file": "model.pkl"} | ({"python": sys.executable} if form == "worker" else {})
    if form == "mlflow":
        import mlflow.sklearn

        mlflow.sklearn.save_model(model, "logged", serialization_format="cloudpickle", pip_requirements=[])
        keys = {"uri": "logged"}
    given = {"given": model} if form == "object" else {"model": keys}
    found = audited("loans.csv", only=["model"], **given)
    assert found.predictions == pytest.approx(model.predict_proba(loans)[:, 1], rel=1e-12)
    assert found.results("model.structure")[0].status == "measured"
    assert found.record.scored_with["optbinning"] == optbinning.__version__
    assert "does not know" in found.record.remarks[0]
