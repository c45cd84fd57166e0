"""Each public file gets a right plan, a question or a refusal."""

import pandas as pd
import pytest
import yaml

import mrm
from mrm.plan.contract import load_contract

pytestmark = pytest.mark.slow

TRAINED = {"kind": "pd", "policy": "credit", "model": {"train": "logistic"}}
CHARGED_OFF = ["Charged Off", "Does not meet the credit policy. Status:Charged Off"]
DRAFTED = {
    "as_saved/decimal_comma.csv": TRAINED | {"target": "defaut", "event": None},
    "as_saved/lending_club_percent_text.csv.gz": TRAINED
    | {"target": "loan_status", "event": CHARGED_OFF[:1]},
    "as_saved/lending_club_title_row.csv": TRAINED | {"target": "loan_status", "date": "issue_d"},
    "as_saved/taiwan_two_headers.xlsx": TRAINED | {"target": "default payment next month", "id": "ID"},
    "bank_lgd.csv": {"kind": "lgd", "policy": "irb", "target": "lgd_time", "features": ["LTV", "purpose1"]},
    "corporate_ratings.csv": {"kind": "rating", "grade": "Rating", "date": "Date", "borrower": "Symbol"},
    "home_credit.tsv.gz": TRAINED | {"target": "TARGET", "event": None, "id": "SK_ID_CURR"},
    "lending_club.csv.gz": TRAINED | {"target": "loan_status", "event": CHARGED_OFF, "date": "issue_d"},
    "taiwan_cards.csv.gz": TRAINED | {"target": "DEFAULT", "event": None, "id": "ID"},
}
ASKED = {
    "models/points_expected.csv": ("model", {"score": "scorecardpy_score", "higher_is": "safer"}),
    "models/r_audit_tree_expected.csv": ("target", "TARGET_Adjusted"),
    "mortgage_panel.csv.gz": ("horizon_months", 3),
}
REFUSED = {
    "card_arrears.csv.zip": "is a panel",
    "ecb/*": "could each be the data",
    "fannie_mae_2007q3.txt.gz": "is a panel.*no header",
    "macro/*": "is a time series",
    "models/*.pmml": "XML, not a table",
    "models/points_[os]*.csv": "table of bins and points",
}


@pytest.mark.parametrize("file", DRAFTED)
def test_a_clear_file_needs_no_edit(real_data, file):
    draft = mrm.init(real_data / file)
    written = yaml.safe_load(draft.plan.read_bytes())
    assert {key: written.get(key) for key in DRAFTED[file]} == DRAFTED[file]
    rules = load_contract(draft.contract).columns
    coded = {name: rule.special_codes for name, rule in rules.items() if rule.special_codes}
    assert coded == ({"DAYS_EMPLOYED": [365243]} if file.startswith("home") else {})
    if file == "lending_club.csv.gz":
        columns = pd.read_csv(real_data / file, nrows=0).columns
        afterwards = columns[columns.str.contains("total_pymnt|total_rec|recover|settlement|^last_")]
        assert set(draft.known_later) == set(afterwards)
    if not file.endswith(".xlsx"):  # slow to read twice, and it holds the values of another file
        assert mrm.check(draft.plan).passed


@pytest.mark.parametrize("file", ASKED)
def test_an_unclear_file_asks_and_offers_the_right_answer(real_data, file):
    draft, (key, answer) = mrm.init(real_data / file), ASKED[file]
    written = yaml.safe_load(draft.plan.read_bytes())
    assert (list(written["undecided"]), answer in written["undecided"][key]) == ([key], True)
    with pytest.raises(mrm.InputError, match=f"'{key}' is undecided"):
        mrm.check(draft.plan)
    assert mrm.check(written | {key: answer}).passed


@pytest.mark.parametrize("pattern", REFUSED)
def test_what_is_no_table_of_loans_is_refused(real_data, tmp_path, pattern):
    files = list(real_data.glob(pattern))
    for file in files:
        with pytest.raises(mrm.InputError, match=REFUSED[pattern]):
            mrm.init(file)
    assert files and not list(tmp_path.iterdir())
