"""No model is trained, unasked, in place of a column that may be the user's."""

import numpy as np
import pytest
import yaml

import mrm

TRAIN = {"train": "logistic"}


@pytest.mark.parametrize(("code", "rows"), [(-1, 1), (999, 1), (-9, 900), (1.02, 2)])
def test_a_code_among_pds_is_a_question_whose_remedy_works(book, draft, code, rows):
    plan = draft(bad=book.bad * 1, pd=np.where(np.arange(book.rows) < rows, code, book.pd))
    assert (plan.model, plan.undecided) == (None, {"model": [{"score": "pd"}, TRAIN]})
    text = plan.path.read_text()
    remedy = f"read: {{missing: {{pd: [{code}]}}}}"
    assert remedy in " ".join(text.replace("#", "").split())
    plan.path.write_text(f"{text}\n{remedy}\nmodel: {{score: pd}}\n")
    assert mrm.check(plan.path).passed


@pytest.mark.parametrize(
    ("name", "values", "higher_is"),
    [
        ("p_good", lambda pd: 1 - pd, "safer"),
        ("prob_repay", lambda pd: 1 - pd, "safer"),
        ("pred", lambda pd: 1 - pd, "safer"),
        ("m7", lambda pd: 1 - pd, "safer"),
        ("prob_good_pct", lambda pd: 100 - 100 * pd, "safer"),
        ("pd", lambda pd: np.r_[-1, 100 * pd[1:]], "riskier"),
        ("prediction", lambda pd: np.log(pd / (1 - pd)), "riskier"),
        ("predicted_class", lambda pd: (pd > 0.3) * 1, None),
        ("pd", lambda pd: 0.02, None),
    ],
)
def test_an_output_in_another_form_is_a_question(book, draft, name, values, higher_is):
    plan = draft(bad=book.bad * 1, **{name: values(book.pd)})
    score = {"score": name} | ({"higher_is": higher_is} if higher_is else {})
    assert (plan.undecided, plan.features) == ({"model": [score, TRAIN]}, ["x1", "x2"])


def test_a_chance_of_repayment_beside_the_pd_is_no_input(book, draft):
    plan = draft(bad=book.bad * 1, pd=book.pd, p_good=1 - book.pd)
    assert (plan.model, plan.features) == ({"score": "pd"}, ["x1", "x2"])


def test_a_bare_probability_turns_with_an_open_event_and_a_pd_does_not(book, draft):
    plan = draft(target=1 - book.bad, prob=1 - book.pd)
    assert plan.undecided["model"] == [{"score": "prob", "higher_is": "safer"}, {"score": "prob"}, TRAIN]
    assert draft(target=1 - book.bad, pd=book.pd).model == {"score": "pd"}


def test_points_in_another_language(book, draft):
    points = (500 - 40 * np.log(book.pd)).round()
    assert draft(bad=book.bad * 1, puntaje=points).model == {"score": "puntaje", "higher_is": "safer"}
    plan = draft(bad=book.bad * 1, korko=1 / (1 + np.exp(1.6 - 0.85 * book.a)), pisteet=points)
    assert {"score": "pisteet", "higher_is": "safer"} in plan.undecided["model"]


@pytest.mark.parametrize(("good", "bad", "third"), [(0, 1, -1), ("G", "B", "I")])
def test_a_third_value_may_be_an_unknown_outcome(book, draft, good, bad, third):
    plan = draft(target=np.where(book.random.random(book.rows) < 0.08, third, np.where(book.bad, bad, good)))
    assert (plan.undecided["event"][0], "read: {missing: {target:" in plan.doubts) == ([bad], True)
    answers = {"event": [bad], "read": {"missing": {"target": [third]}}}
    plan.path.write_text(plan.path.read_text() + yaml.safe_dump(answers))
    assert mrm.check(plan.path).passed
