"""Migration matrices of counts, square and long."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mrm

PLAN = {"name": "moves", "kind": "rating", "counts": "matrix", "master_scale": ["A", "B", "C"]}
PLAN["exit_grades"] = {"default": "D", "ended": "NR"}
KNOWN = [[1200, 30, 0, 1, 0, 9], [20, 500, 25, 5, 0, 0], [0, 8, 70, 12, 0, 3]]
SAVED = {
    "plain": ",A,B,C,D,NR\nA,1200,30,0,1,9\nB,20,500,25,5,0\nC,0,8,70,12,3\nD,0,0,0,40,0\n",
    "totals": 'From/To,A,B,C,NR,D,Total\nA,"1,200",30,-,9,1,"1,240"\nB,20,500,25,,5,550\nC,,8,70,3,12,93\n'
    'Total,"1,220",538,95,12,18,"1,883"\n',
    "title": "Moves in 2023\n\nFrom;Total;A;B;C;D;NR\nA;1240;1200;30;0;1;9\n"
    "B;550;20;500;25;5;0\nC;93;0;8;70;12;3\n",
}


def migration(plan, data):
    results = mrm.audit(plan, data=data, only="rating").evidence.results
    return next(result for result in results if result.check == "rating.migration")


@pytest.mark.parametrize("form", SAVED)
def test_a_square_matrix_as_saved(form):
    Path("matrix.csv").write_text(SAVED[form])
    assert migration(PLAN, "matrix.csv").details["matrix"] == KNOWN
    assert migration(mrm.init("matrix.csv").plan, None).details["matrix"] == KNOWN


def test_numbered_grades_in_a_file_a_sheet_and_a_frame():
    square = pd.DataFrame([[90, 8, 0], [5, 70, 9], [1, 6, 40]], [1, 2, 3], [1, 2, 3])
    square.to_csv("matrix.csv")
    square.to_excel("matrix.xlsx")
    for data in ("matrix.csv", "matrix.xlsx", square):
        found = migration(PLAN | {"master_scale": [1, 2, 3], "target": None}, data).details["matrix"]
        assert [row[:3] for row in found] == square.values.tolist()


@pytest.mark.parametrize("corner", [None, "From / To"])
def test_a_matrix_anywhere_in_a_sheet(corner):
    square = pd.DataFrame(KNOWN, list("ABC"), [*"ABCD", "-", "NR"]).drop(columns="-")
    square.to_excel("matrix.xlsx", startrow=2, startcol=2, index_label=corner)
    assert migration(mrm.init("matrix.xlsx").plan, None).details["matrix"] == KNOWN


def test_the_long_form_back_tests_the_grades_at_the_start():
    Path("matrix.csv").write_text(SAVED["plain"])
    long = pd.read_csv("matrix.csv", index_col=0).stack().rename_axis(["from", "to"]).reset_index(name="n")
    square = PLAN | {"master_scale": {"A": 0.001, "B": 0.01, "C": 0.12}}
    plan = square | {"counts": {"rows": "n"}, "target": "to", "event": "D"}
    ours, theirs = (
        mrm.audit(it, data=data, only="rating").evidence
        for it, data in ((plan | {"grade": "from", "next_grade": "to"}, long), (square, "matrix.csv"))
    )
    assert ours.samples[0].events == 18 and ours.results == theirs.results
    with pytest.raises(mrm.InputError, match="`grade: from`, and write `next_grade: to`"):
        mrm.check(plan | {"previous_grade": "from", "grade": "to"}, data=long)


def test_a_matrix_too_large_for_a_draw_is_exact():
    square = pd.DataFrame([[900_000, 80_001, 7], [50_003, 70_000, 900]], ["A", "B"], ["A", "B", "D"])
    found = migration(PLAN | {"master_scale": ["A", "B"]}, square)
    assert [row[:3] for row in found.details["matrix"]] == square.values.tolist() and not found.basis


def test_the_long_form_gives_the_same_matrix():
    Path("matrix.csv").write_text(SAVED["plain"])
    long = pd.read_csv("matrix.csv", index_col=0).stack().rename_axis(["from", "to"]).reset_index(name="n")
    plan = PLAN | {"counts": {"rows": "n"}, "previous_grade": "from", "grade": "to"}
    assert migration(plan, long).details["matrix"] == KNOWN
    long.to_csv("long.csv", index=False)
    assert migration(mrm.init("long.csv").plan, None).details["matrix"] == KNOWN
    weighted = mrm.audit(plan | {"counts": None, "weight": "n"}, data=long, only="data")
    assert "counts_as_weights" in {finding.rule for finding in weighted.verdict.findings}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",A,B,D\nA,0.9,0.09,0.01\nB,0.1,0.8,0.1\n", "matrix of shares.*Multiply"),
        (",A,B,D\nA,90%,9%,1%\nB,10%,80%,10%\n", "matrix of shares"),
        (",A,B,D\nA,90,9,1\nB,10,80,9\n", "matrix of shares"),
        (",A,B,D\nA,9000,950,49\nB,1000,8000,1001\n", "10,000, so this is a matrix of shares"),
        (",A,B,D\nA,80.5,9,1\nB,10,60,9\n", "holds 80.5 in row A"),
        (",A,B,D,Total\nA,190,9,1,230\nB,10,60,9,79\n", "Row A adds up to 200, but 'Total' says 230"),
        (",A,B\nA,190,9\nB,10,60\n", "No column of the matrix means default"),
        (",A,B,D\nA,190,9,0\nB,10,60,0\nD,1,5,0\n", "transposed"),
        (",A,B,D\nA,#N/A,9,1\nB,10,60,9\n", "'A' is empty in row A"),
        (",A,B,WR\nA,190,9,1\nB,10,60,9\n", "'WR'.*exit_grades"),
    ],
)
def test_what_is_no_matrix_of_counts_is_refused(text, message):
    Path("matrix.csv").write_text(text)
    with pytest.raises(mrm.InputError, match=message):
        mrm.check(PLAN, data="matrix.csv")


def test_cerep(real_data):
    file = real_data / "cerep_sp_2000_transitions.csv"
    counts = pd.read_csv(file, index_col=0).to_numpy()[:7]
    pds = dict(
        zip(
            ["AAA", "AA", "A", "BBB", "BB", "B", "C", "D"],
            [1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.055, 0.2, 1],
            strict=True,
        )
    )
    evidence = mrm.audit(PLAN | {"master_scale": pds, "exit_grades": None}, data=file).evidence
    found = {(it.check, (it.segment or {}).get("grade")): it for it in evidence.results}
    assert (evidence.samples[0].rows, evidence.samples[0].events) == (6473, 85)
    moves = found["rating.migration", None]
    assert np.array(moves.details["matrix"])[:, :8].tolist() == counts.tolist()
    assert moves.value == pytest.approx(5683 / 6388)
    down = [(i, j) for i in range(7) for j in range(i + 1, 7)]  # the ECB's upper bandwidth
    length, longest = (
        sum(counts[i, j] * far(i, j) for i, j in down)
        for far in (lambda i, j: j - i, lambda i, j: max(i, 6 - i))
    )
    assert moves.details["upper_bandwidth"] == pytest.approx(length / longest)
    assert found["calibration.jeffreys", "B"].p_value == pytest.approx(stats.beta.cdf(0.055, 53.5, 902.5))
    bad, good = (np.repeat(range(7), it.astype(int)) for it in (counts[:, 7], counts[:, :7].sum(axis=1)))
    area = stats.mannwhitneyu(bad, good).statistic / (85 * 6388)
    assert found["discrimination.auc", None].value == pytest.approx(area)
