"""A scoring system with known slips, and the tables of two libraries on real data."""

import numpy as np
import pandas as pd
import pytest

import mrm
from tests.checks.scorecard import bank
from tests.checks.scorecard.bank import EDGES, POINTS, SCALING, audited, findings, result

LOANS = bank.with_defaults(bank.applicants(4_000))
KEYS = {"score": "score", "scaling": SCALING}


def replicated(scores, card=None, only="scorecard"):
    audit = audited(LOANS.assign(score=scores), card or bank.card(), only, KEYS)
    return audit, result(audit, "scorecard.replication").details


def found_in(details):
    return {(it["kind"], it["characteristic"], it["points"], it["rows"]) for it in details["differences"]}


def test_the_same_table_gives_the_same_scores():
    audit, details = replicated(LOANS.score)
    assert (details["differing"], findings(audit)) == (0, {})


SLIPS = {
    "base": (3, ("base", None, 3, len(LOANS))),
    "points": (-4 * (LOANS.home == "own"), ("bin", "home", -4, (LOANS.home == "own").sum())),
    "closed side": (-13 * (LOANS.age == 40), ("edge", "age", -13, (LOANS.age == 40).sum())),
    "edge": (
        bank.score(LOANS, edges=EDGES | {"usage": [0.3, 0.55]}) - LOANS.score,
        ("edge", "usage", -21, LOANS.usage.between(0.55, 0.6, "left").sum()),
    ),
    "code": (7 * (LOANS.age == 33), ("value", "age", 7, (LOANS.age == 33).sum())),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_traced_to_its_characteristic(slip):
    gaps, expected = SLIPS[slip]
    _, details = replicated(LOANS.score + gaps)
    assert (found_in(details), details["unexplained"]) == ({expected}, 0)


def test_all_the_slips_together_are_told_apart():
    audit, details = replicated(
        LOANS.score + sum(gaps for gaps, _ in SLIPS.values()), only="scorecard,integrity"
    )
    assert (found_in(details), details["unexplained"]) == ({it for _, it in SLIPS.values()}, 0)
    finding = findings(audit)["scores_not_replicated"]
    assert (finding.severity, set(finding.columns)) == ("high", {"home", "usage", "age", "score"})
    assert findings(audit, "integrity")["recorded_scores"].cause == finding.id


def test_a_characteristic_that_the_system_leaves_out_is_named():
    _, details = replicated(LOANS.score - bank.points_by_characteristic(LOANS).income)
    assert (list(details["by_characteristic"]), details["unexplained"]) == (["income"], 0)


def test_noise_is_laid_at_no_characteristics_door():
    _, details = replicated(LOANS.score + np.random.default_rng(0).integers(-25, 26, len(LOANS)))
    assert (details["differences"], details["goes_with"]) == ([], {})
    assert details["unexplained"] == details["differing"]


def test_differences_that_no_single_change_explains_go_with_their_characteristic():
    _, details = replicated(LOANS.score + 20 * LOANS.usage)
    assert list(details["goes_with"]) == ["usage"]


def test_rounding_is_no_fault():
    fractional = {name: [it + 0.4 for it in POINTS[name]] for name in EDGES} | {"home": POINTS["home"]}
    _, of_total = replicated(bank.score(LOANS, fractional).round(), bank.card(fractional))
    audit, of_each = replicated(LOANS.score, bank.card(fractional))
    assert of_total["differing"] == 0
    assert (of_each["points_rounded"], of_each["unexplained"], of_each["differences"]) == (True, 0, [])
    assert findings(audit)["scores_not_replicated"].severity == "low"


def test_optbinnings_rounded_table_differs_in_the_characteristics_whose_edges_it_rounds(real_data):
    loans = pd.read_csv(real_data / "models/points_expected.csv")
    table = pd.read_csv(real_data / "models/points_optbinning.csv").query("Bin not in ['Special', 'Missing']")
    by_table = 0
    for name, bins in table.groupby("Variable"):
        if name == "home_ownership":
            by_table += loans[name].map(
                lambda level, bins=bins: bins.Points[bins.Bin.str.contains(level)].item()
            )
        else:
            edges = bins.Bin.str.extract(r", (.*)\)")[0].astype(float)
            by_table += bins.Points.to_numpy()[np.digitize(loans[name].fillna(0), edges)]
            by_table += loans[name].isna() * (133.71733710813535 - bins.Points.iloc[0])
    differing = (by_table - loans.optbinning_score).abs() > 1e-6
    model = {"file": str(real_data / "models/points_optbinning.csv"), "score": "optbinning_score"}
    plan = {"name": "rounded", "kind": "pd", "target": "y", "model": model}
    audit = mrm.audit(plan, data=real_data / "models/points_expected.csv", only="scorecard")
    details = result(audit, "scorecard.replication").details
    assert (details["differing"], round(differing.mean(), 2)) == (differing.sum(), 0.16)
    assert details["first_rows"] == (loans.index[differing][:5] + 1).tolist()
    assert list(details["by_characteristic"]) == ["int_rate", "revol_util"]
    assert (details["unexplained"], details["edges_rounded"]) == (0, True)
