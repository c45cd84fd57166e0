"""A points table scores data of every form, through the door."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mrm
from mrm.data.large import passes
from mrm.scoring.points_table.reading import read_points_table
from mrm.workflows.given_models import given_models
from mrm.workflows.job import new_job
from mrm.workflows.routes import route_for
from mrm.workflows.tables import read_all
from tests.scoring.crossing import FORMATS

PLAN = {"name": "card", "kind": "pd", "target": "default"}


def points(data, file="card.csv", model=None, **keys):
    job = new_job(PLAN | {"model": {"file": str(file), **(model or {})}} | keys, data, None, tracking=False)
    with job.resources, route_for(job).subject(job) as subject:
        return -subject.samples["test"].draw().prediction("champion")


def bins_reached(bins, cells, form="csv", name="x", **keys):
    """Each bin's points are its place, above 500."""
    table = pd.DataFrame({"Variable": name, "Bin": bins.split(" ¦ ")}).reset_index(names="Points")
    table.assign(Points=table.Points + 500).to_csv("card.csv", index=False)
    data = pd.DataFrame({"x": cells * 20, "default": [0] * len(cells) * 19 + [1] * len(cells)})
    if FORMATS[form]:
        FORMATS[form](data, f"loans.{form}")
    found = points(f"loans.{form}" if FORMATS[form] else data, **keys)[: len(cells)]
    return [None if np.isnan(it) else it - 500 for it in found]


AMOUNTS = [f"{amount:,}" for amount in range(1001, 1041)]
CASES = {
    "words among numbers": ("< 5 ¦ 5+ ¦ NR ¦ Missing", ["1", "7.5", "nr", None, "NULL"], [0, 1, 2, 3, 3]),
    "words among amounts": ("< 1000 ¦ 1000+ ¦ No hit ¦ else", ["0.5", "No hit", *AMOUNTS], [0, 2] + [1] * 40),
    "unknown beside missing": ("< 5 ¦ Unknown ¦ Missing", ["1", "Unknown", None], [0, 1, 2]),
    "numeric levels": ("1, 3 ¦ 2 ¦ Missing", [1, 2, 3, None, 4], [0, 1, 0, 2, None]),
    "commas inside levels": (
        "Stone, brick | Block ¦ WOOD, OLD, PANEL ¦ <other>",
        ["Stone, brick", "Block", "Wood, old", "Panel", "Block, red"],
        [0, 0, 1, 1, 2],
    ),
    "between": ("x BETWEEN 0 AND 2 ¦ x BETWEEN 3 AND 9", [0, 2, 3, 9, 10], [0, 0, 1, 1, None]),
    "a range of letters": ("A ¦ B to D ¦ Else", ["A", "B", "C", "D", "E"], [0, 1, 1, 1, 2]),
    "none of a count": ("None ¦ 1 - 2 ¦ No record ¦ Else", [0, 1, 2, None, 3], [0, 1, 1, 2, 3]),
    "sql": ("x IN ('a, b', 'c') ¦ x = 'd' OR x IS NULL", ["a, b", "c", "d", None, "a"], [0, 0, 1, 1, None]),
    "digits and letters": ("1, 2 ¦ D", ["1", "2", "D"], [0, 0, 1]),
    "leading zeros": ("01 ¦ 1 ¦ 007", ["01", "1", "007"], [0, 1, 2]),
    "zeros lost": ("01 ¦ 02", [1, 2], [0, 1]),
    "flags as words": ("Yes ¦ No ¦ Missing", [True, False, None], [0, 1, 2]),
    "digits as flags": ("TRUE ¦ FALSE", [0, 1], [1, 0]),
    "flags as digits": ("0 ¦ 1", [True, False], [1, 0]),
    "per cent, fractions": ("< 0.1189 ¦ 0.1189+", ["11.88%", "11.89%", "20%"], [0, 1, 1]),
    "per cent, no signs": ("< 11.89 ¦ 11.89+", ["11.88%", "11.89%", "20%"], [0, 1, 1]),
    "per cent, both": ("< 11.89% ¦ 11.89%+", ["11.88%", "11.89%", "20%"], [0, 1, 1]),
    "signs, fractions": ("< 11.89% ¦ 11.89%+", [0.1188, 0.1189, 0.2], [0, 1, 1]),
    "signs, per cent": ("< 11.89% ¦ 11.89%+", [11.88, 11.89, 20], [0, 1, 1]),
    "years as text": (
        "< 1 year ¦ 1 - 3 years ¦ 4 years, 10+ years ¦ n/a",
        ["< 1 year", "1 year", "3 years", "4 years", "10+ years", "n/a"],
        [0, 1, 1, 2, 2, 3],
    ),
    "terms": ("36 months ¦ 60 months", [" 36 months", " 60 months"], [0, 1]),
    "bands": ("18-25 ¦ 25-40 ¦ Missing", ["25-40", "18-25", "Missing"], [1, 0, 2]),
    "bands of a program": ("<0 ¦ 0<=X<200 ¦ no checking", ["0<=X<200", "<0", "no checking"], [1, 0, 2]),
    "no intervals at all": ("< 1 ¦ >= 2 / paid 1 year", [">= 2 / paid 1 year", "< 1"], [1, 0]),
    "commas": ("skilled, manual ¦ skilled, office", ["skilled, office", "skilled, manual"], [1, 0]),
    "slashes": ("radio/tv, car ¦ rent/own", ["radio/tv", "Car", "OWN"], [0, 0, 1]),
    "OTHER": ("RENT ¦ OTHER ¦ None", ["OTHER", "None", "OWN", None], [1, 2, None, None]),
    "other": ("RENT ¦ Other", ["OTHER", "RENT", "OWN"], [1, 0, 1]),
    "OTHER and other": ("RENT ¦ OTHER ¦ other", ["OTHER", "RENT", "OWN"], [1, 0, 2]),
}


@pytest.mark.parametrize(
    ("case", "form"), [*zip(CASES, cycle(["csv"])), *zip(CASES, cycle(["parquet", "xlsx", "frame"]))]
)
def test_each_value_reaches_its_bin(case, form):
    bins, cells, places = CASES[case]
    assert bins_reached(bins, cells, form) == places


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_the_plans_missing_values_go_to_the_special_bin_or_else_to_missing(form):
    read = {"missing": {"x": [-1, -9]}}
    assert bins_reached("< 5 ¦ Special ¦ Missing", [1, -1, -9, None], form, read=read) == [0, 1, 1, 2]
    assert bins_reached("< 5 ¦ Special: -1 ¦ Missing", [1, -1, -9, None], form, read=read) == [0, 1, 2, 2]


def test_words_among_numbers_reach_their_bin_in_every_batch(monkeypatch):
    monkeypatch.setattr(passes, "MOST_ROWS_IN_A_BATCH", 50)
    cells = [*map(str, range(1000, 1060)), "NR", None]
    found = bins_reached("< 1030 ¦ 1030+ ¦ NR ¦ Missing", cells, "parquet", engine="batches")
    assert found == [0] * 30 + [1] * 30 + [2, 3]


def test_a_word_that_only_a_later_sample_holds_is_no_stray_among_the_numbers():
    Path("card.csv").write_text("Variable,Bin,Points\nx,< 1030,10\nx,1030+,20\nx,NR,5\n")
    first = pd.DataFrame({"x": range(1000, 1060), "default": [0, 0, 1] * 20})
    first.to_csv("first.csv", index=False)
    first.assign(x=[*first.x[1:], "NR"]).to_csv("later.csv", index=False)
    plan = PLAN | {"model": {"file": "card.csv"}, "data": {"development": "first.csv", "test": "later.csv"}}
    job = new_job(plan, None, None, tracking=False)
    with job.resources, route_for(job).subject(job) as subject:
        assert subject.samples["test"].draw().prediction("champion")[-1] == -5
    later = read_all(job, None, ["x"], list(given_models(job).values()))["test"].frame
    assert (later.x.dtype, later.x.isna().sum()) == (float, 1)


def test_an_edge_in_single_precision_is_the_edge():
    assert bins_reached("< 0.7 ¦ 0.7+", [np.float32(0.6), np.float32(0.7)], "parquet") == [0, 1]


@pytest.mark.parametrize(
    ("bins", "cells", "said"),
    [
        ("18-25 ¦ 25-40", [20, 30], "share the edge 25"),
        ("RENT, OWN ¦ OWN", ["RENT", "OWN"], "is in two bins"),
        ("0 ¦ 0 - 5 ¦ 4 - 9", [0, 3], "overlap"),
        ("< 5 ¦ 5+ ¦ 7 - 9 ¦ NR", ["1", "NR"], "overlap"),
        ("< 5 ¦ 3 - 9 ¦ 10+ ¦ else", ["1", "4", "10+"], "overlap"),
        ("< 10% ¦ 10%+", [0.9, 1.1], r"`inputs: \{x: number\}` under 'model' for 0.05, or `fraction`"),
    ],
)
def test_what_the_data_does_not_settle_stops_the_audit(bins, cells, said):
    with pytest.raises(mrm.InputError, match=said):
        bins_reached(bins, cells)


def test_the_plan_settles_the_scale():
    assert bins_reached("< 1% ¦ 1%+", [0.9, 1.1], model={"inputs": {"x": "fraction"}}) == [0, 1]


@pytest.mark.parametrize("form", ["csv", "parquet", "frame"])
@pytest.mark.parametrize("keys", [{}, {"features": ["annual_inc"]}])
def test_a_name_is_matched_whatever_its_capitals_and_spaces(form, keys):
    Path("card.csv").write_text("Variable,Bin,Points\nAnnual Inc,< 5,1\nAnnual Inc,5+,2\n")
    data = pd.DataFrame({"annual_inc": [1, 9] * 20, "default": [0, 0, 0, 1] * 10})
    if FORMATS[form]:
        FORMATS[form](data, f"loans.{form}")
    assert list(points(f"loans.{form}" if FORMATS[form] else data, **keys)) == [1, 2] * 20


def test_scorecardpy_scores_are_reproduced(real_data):
    rows = real_data / "models/points_expected.csv"
    found = points(rows, real_data / "models/points_scorecardpy.csv", target="y")
    assert list(found) == list(pd.read_csv(rows).scorecardpy_score)


@pytest.mark.parametrize("file", ["points_optbinning.csv", "points_optbinning_detailed.csv"])
def test_optbinning_scores_differ_only_by_the_rounding_of_its_edges(real_data, file):
    rows = real_data / "models/points_expected.csv"
    found = points(rows, real_data / "models" / file, target="y")
    assert (~np.isclose(found, pd.read_csv(rows).optbinning_score)).mean() == pytest.approx(0.16, abs=0.005)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_a_fresh_export_gives_optbinnings_own_scores():
    optbinning = pytest.importorskip("optbinning")
    from sklearn.linear_model import LogisticRegression

    random = np.random.default_rng(0)
    levels = {"text": [*(f"level number {k}" for k in range(26)), "it's, so"], "digit": range(7)}
    levels |= {"flag": [True, False], "number": [-9, np.nan, *range(30)]}
    x = pd.DataFrame({name: random.choice(values, 2000) for name, values in levels.items()})
    y = (random.random(2000) < 0.1 + 0.1 * x.flag + 0.03 * x.digit + 0.3 * (x.number < 5)).astype(int)
    settings = {"number": {"special_codes": {"no_record": [-9]}}, "digit": {"max_n_bins": 3}}
    binning = optbinning.BinningProcess(
        list(x), categorical_variables=["digit", "flag"], binning_fit_params=settings
    )
    model = optbinning.Scorecard(binning, LogisticRegression())
    model.fit(x, y, metric_special="empirical", metric_missing="empirical")
    model.table(style="detailed").to_csv("card.csv")
    assert not read_points_table(Path("card.csv")).doubts
    found = points(x.assign(default=y), read={"missing": {"number": -9}})
    np.testing.assert_allclose(found, model.score(x))
