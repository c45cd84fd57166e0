import numpy as np
import pandas as pd

from mrm.contracts.inference import contract_from, infer_contract, profiles
from mrm.contracts.validation import validate
from mrm.data.large.passes import total
from mrm.data.simulated.loans import FEATURES, simulate_loans


def test_more_data_of_the_same_kind_meets_it_and_changed_data_does_not():
    contract, later = infer_contract(simulate_loans(3000), FEATURES), simulate_loans(3000, seed=1)
    assert validate(contract, later, "later").breaches == []
    later.loc[:299, "utilisation"] = np.nan
    later.loc[5, "product"] = "yacht loan"
    breaches = validate(contract, later.assign(income=later.income * 100), "later").breaches
    found = {(*breach.columns, breach.rule) for breach in breaches}
    assert found == {("utilisation", "max_null_share"), ("product", "allowed"), ("income", "max")}


def test_it_discloses_no_extreme_value_and_no_names():
    frame = pd.DataFrame({"income": [12345.0, 98765.0, np.inf] * 10, "name": [f"n{k}" for k in range(30)]})
    rules = infer_contract(frame, ["income", "name"]).columns
    assert (rules["income"].min, rules["income"].max, rules["name"].allowed) == (0, 185_000, None)


def test_batches_give_the_same_contract():
    frame = simulate_loans(900).assign(empty=np.nan, code=lambda loans: "c" + loans.loan_id.astype(str))
    frame.loc[:299, "income"] = np.nan
    columns = [*FEATURES, "granted", "empty", "code"]
    merged = total(profiles(frame[start : start + 50], columns) for start in range(0, 900, 50))
    assert contract_from(merged) == infer_contract(frame, columns)
