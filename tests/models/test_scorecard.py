"""`train: scorecard`, on simulated loans with a known risk."""

import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit

import mrm
from mrm.errors import InputError
from mrm.models.classing import shortest
from mrm.workflows.job import new_job
from mrm.workflows.preparing import models_and_tables

needs_optbinning = pytest.mark.skipif(
    not find_spec("optbinning"), reason="optbinning is not installed; run `make extras`"
)


def loans(rows=6000, seed=0):
    random = np.random.default_rng(seed)
    income, late = random.lognormal(10.5, 0.5, rows), random.poisson(0.6, rows)
    product = random.choice(["card", "car", "home"], rows)
    risk = -2.3 - 1.2 * (np.log(income) - 10.5) + 0.5 * late + 0.8 * (product == "card")
    frame = pd.DataFrame({"income": income, "late": late, "product": product})
    return frame.assign(y=random.binomial(1, expit(risk)))


def bins_of(model, name):
    return next(each.bins for each in model.card_.characteristics if each.name == name)


@needs_optbinning
def test_points_are_those_of_a_regression_on_optbinnings_weights_of_evidence(fitted):
    from optbinning import OptimalBinning

    frame, scaling = loans().drop(columns="product"), {"points": 500, "odds": 20, "pdo": 40}
    model = fitted(frame, "scorecard", spec={"scaling": scaling}, whole_points=False)
    evidence = {}
    for name in ("income", "late"):
        edges = [each.intervals[0].low for each in bins_of(model, name) if each.intervals][1:]
        binning = OptimalBinning(user_splits=edges, user_splits_fixed=[True] * len(edges))
        evidence[name] = binning.fit_transform(frame[name], frame["y"])
    log_odds = -sm.Logit(frame["y"], sm.add_constant(pd.DataFrame(evidence))).fit(disp=0).fittedvalues
    expected = 500 + 40 * np.log2(np.exp(log_odds) / 20)
    assert model.card_.score(frame) == pytest.approx(expected, abs=1)  # the ridge takes off under 1%


@needs_optbinning
def test_bins_are_monotonic_large_and_round_and_the_pd_follows_from_whole_points(fitted):
    frame = loans()
    model = fitted(frame, "scorecard", most_bins=4, least_share=0.1)
    bins = [each for each in bins_of(model, "income") if each.intervals]
    edges = [each.intervals[0].low for each in bins][1:]
    by_bin = frame.groupby(np.digitize(frame["income"], edges))["y"]
    assert len(bins) == 4 and by_bin.mean().is_monotonic_decreasing and by_bin.size().min() >= 600
    assert [edge % 100 for edge in edges] == [0, 0, 0]
    points, risk = model.card_.score(frame), model.predict_proba(frame)[:, 1]
    assert (points % 1 == 0).all()
    assert (1 - risk) / risk == pytest.approx(50 * 2 ** ((points - 600) / 20))
    assert risk.mean() == pytest.approx(frame["y"].mean(), rel=0.02)


@needs_optbinning
def test_points_are_monotonic_with_few_defaults_too(fitted):
    for seed in range(12):
        random = np.random.default_rng(seed)
        x = random.normal(size=1500)
        frame = pd.DataFrame({"x": x, "y": random.binomial(1, expit(-5 + 1.2 * x))})
        points = [each.points for each in bins_of(fitted(frame, "scorecard"), "x") if each.intervals]
        assert points == sorted(points, reverse=True)


@pytest.mark.parametrize(
    ("above", "up_to", "edge"),
    [(0, 1, 1), (-3, 2, 0), (36, 60, 50), (2006, 2007, 2007), (0.1189, 0.1203, 0.12), (-1.26, -1.24, -1.25)],
)
def test_an_edge_has_the_fewest_digits(above, up_to, edge):
    assert shortest(above, up_to) == edge


@needs_optbinning
def test_it_says_why_an_input_is_left_out(fitted):
    random = np.random.default_rng(1)
    a, noise = random.normal(size=(2, 8000))
    b = a + 0.7 * random.normal(size=8000)  # risky by itself, and safe beside a
    frame = pd.DataFrame({"a": a, "b": b, "noise": noise, "against": a, "same": "x", "empty": np.nan})
    frame = frame.assign(day=pd.Timestamp(2020, 1, 1), y=random.binomial(1, expit(-2 + 2 * a - 0.8 * b)))
    model = fitted(frame, "scorecard", keys={"signs": {"against": "decreasing"}})
    assert model.card_.names == ["a"]
    why = {name.split()[0]: why for why, names in model.left_out_.items() for name in names}
    assert "wrong sign" in why["b"] and "under 'signs'" in why["against"] and "dates" in why["day"]
    assert all("information value" in why[name] for name in ("noise", "same", "empty"))
    with pytest.raises(InputError, match=r"no input is left for the card\. Left out .*: noise"):
        fitted(frame[["noise", "y"]], "scorecard")


@needs_optbinning
def test_what_training_barely_saw_is_neutral_and_a_bin_without_defaults_is_kept(fitted):
    frame = loans()
    frame.loc[:4, ["product", "income", "y"]] = ["Mr Rare's loan", np.nan, 1]
    frame["secured"] = (frame["y"] == 0) & (np.arange(len(frame)) % 4 == 0)
    model = fitted(frame, "scorecard")
    assert "Rare" not in model.training_files()["points_table.csv"].decode()
    new = pd.DataFrame({"product": ["lease", None], "income": np.nan})
    for each in model.card_.characteristics:
        if each.name in new:
            assert each.points_at(each.places(new[each.name])).tolist() == [0, 0]
    assert (
        0.05 < model.predict_proba(frame[frame["secured"]])[:, 1].sum() < 1
    )  # defaults, where none was seen


@needs_optbinning
def test_weights_act_as_the_rows_they_stand_for(fitted):
    frame = loans(3000)
    weight = np.where(frame["y"] == 1, 1, 4)
    weighted = fitted(frame.assign(w=weight), "scorecard", keys={"weight": "w"})
    written_out = fitted(frame.loc[frame.index.repeat(weight)], "scorecard")
    assert weighted.card_.score(frame) == pytest.approx(written_out.card_.score(frame), abs=2)
    assert weighted.predict_proba(frame)[:, 1].mean() < frame["y"].mean() / 2


@needs_optbinning
def test_own_edges_are_kept_as_given(fitted):
    model = fitted(loans(), "scorecard", edges={"income": [1, 30_000, 30_500.5]})
    labels = ["(-inf, 1)", "[1, 30000)", "[30000, 30500.5)", "[30500.5, inf)", "Missing"]
    assert [each.label for each in bins_of(model, "income")] == labels
    assert bins_of(model, "income")[0].points == 0


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"edges": {"product": [1]}}, "no input that holds numbers"),
        ({"edges": {"income": [2, 1]}}, "list of rising numbers"),
        ({"edges": [1]}, "must name its columns"),
        ({"least_share": 5}, "'least_share' must be a number from"),
        ({"resample": "smote"}, "has no option 'resample'"),
        ({"spec": {"per_segment": "product"}}, "one table of points"),
        ({"kind": "lgd"}, "no model of kind 'lgd'"),
    ],
)
def test_bad_options_are_named(fitted, given, message):
    with pytest.raises(InputError, match=message):
        fitted(loans(200), "scorecard", **given)


def test_without_the_extra_it_stops_before_the_data_is_read(monkeypatch):
    monkeypatch.setitem(sys.modules, "optbinning", None)
    plan = {"name": "m", "kind": "pd", "target": "y", "features": ["a"], "data": "absent.csv"}
    with pytest.raises(InputError, match=r"mrm-audit\[scorecard\]"):
        mrm.audit(plan | {"model": {"train": "scorecard"}})


def as_a_bank_writes(frame):
    """With special codes, a listed missing value, stray capitals, and a level that pandas reads as a gap."""
    draws = np.random.default_rng(2).random((5, len(frame))) / (1 + frame["y"].to_numpy())
    income = frame["income"].round(2).mask(draws[0] < 0.05, -999).mask(draws[0] > 0.95, -1)
    income = income.mask(draws[1] < 0.02).mask(frame.index < 3, -998)
    product = frame["product"].mask(draws[2] < 0.03, "XNA").mask(draws[2] > 0.9, frame["product"].str.upper())
    flag, region = np.where(draws[3] < 0.3, "TRUE", "false"), np.where(draws[4] < 0.3, "NA", "EU")
    return frame.assign(income=income, product=product, flag=flag, region=region, same=1)


@needs_optbinning
@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ",", "float_format": "%.2f"}])
def test_the_trained_the_logged_and_the_exported_scorecard_are_one(store, write_yaml, style):
    frame = as_a_bank_writes(loans(3000))
    frame.to_csv("loans.csv", index=False, **style)
    columns = {"income": {"special_codes": [-999, -998]}, "product": {"special_codes": ["XNA"]}}
    plan = {"name": "m", "kind": "pd", "target": "y", "features": list(frame.columns.drop("y"))}
    plan |= {"data": "loans.csv", "read": {"missing": {"income": [-1]}}}
    plan |= {"contract": str(write_yaml("contract.yaml", {"columns": columns}))}
    challenger = {"name": "a b", "train": "scorecard", "params": {"most_bins": 2}}
    trains = plan | {"model": {"train": "scorecard"}}
    done = mrm.audit(
        trains | {"challengers": [challenger]}, out="audit", only="model", report=False, tracking=False
    )
    assert done.evidence.models[0].remarks == ["Left out for too little information value: same (0.0000)."]
    assert len(pd.read_csv("audit/points_table_a_b.csv")) < len(pd.read_csv("audit/points_table.csv"))

    def scored(plan, **more):
        models, tables = models_and_tables(new_job(plan, None, **more))
        model, rows = models["champion"], pd.concat(tables.samples.values()).sort_index()
        card = model.predict.adapter.facts().card
        return model, card.score(model.predict.passed(rows)), model.predict(rows)

    trained, points, risk = scored(trains, tracking=True)
    assert trained.estimator.card_.names == ["income", "late", "product", "flag", "region"]
    special, missing = bins_of(trained.estimator, "income")[-2:]
    assert (special.levels, missing.levels) == ((-999,), (-998, -1)) and special.points < 0
    assert (1 - risk) / risk == pytest.approx(50 * 2 ** ((points - 600) / 20))
    logged = [path.read_bytes() for path in Path("mlruns").rglob("points_table.csv")]
    assert logged == [Path("audit/points_table.csv").read_bytes()]
    _, again, same_risk = scored(plan | {"model": {"uri": trained.record.uri}})
    assert (again.tolist(), same_risk.tolist()) == (points.tolist(), risk.tolist())
    scaling = {"points": 600, "odds": 50, "pdo": 20}
    _, again, same_risk = scored(plan | {"model": {"file": "audit/points_table.csv", "scaling": scaling}})
    assert again.tolist() == points.tolist()
    assert same_risk == pytest.approx(risk, rel=1e-12)
