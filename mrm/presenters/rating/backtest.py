"""The back-test of every grade."""

from mrm.checks.common.default_level import SIGNIFICANT
from mrm.checks.rating.backtest import GradeBacktest
from mrm.presenters.registry import presents
from mrm.presenters.tables import table_of
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed, show, show_p

_JUDGED_ELSEWHERE = (
    "These are the model's own PDs, so the rules on calibration decide whether that is a finding, and it "
    "counts towards that area's light."
)


@presents("rating.backtest")
def backtest(found: Found[GradeBacktest]) -> Words:
    figures, grades = found.figures, counted(found.figures.grades, "grade")
    assert found.p_value is not None
    overall = (
        f"{show(figures.default_rate, 'percent')} default against a PD of {show(figures.mean_pd, 'percent')}"
    )
    over_all_grades = f"Over all grades, {overall} ({show_p(found.p_value)})."
    headline = "No grade has significantly more defaults than its PD allows."
    note = f"None of the {grades} has significantly more defaults than its PD allows."
    if worst := figures.worst:
        failing = f"Defaults are significantly above the PD in {len(figures.failed)} of {grades}"
        headline = f"{failing}; overall, {overall}."
        note = (
            f"{failing}: {listed(figures.failed, most=10)}. In grade {worst.grade} the default rate is "
            f"{show(worst.rate, 'percent')} against {show(worst.pd, 'percent')}. {over_all_grades}"
        )
        note = sentences(note, not figures.scale_apart and _JUDGED_ELSEWHERE)
    elif found.p_value < SIGNIFICANT:
        headline = f"No single grade fails its back-test, but overall {overall}."
        note = sentences(note, over_all_grades)
    caption = (
        "A small p-value means that the PD is too low. The last column is the smallest understatement "
        "that so many rows would reliably show."
    )
    return Words(headline, note, [table_of("Back-test by grade", figures.tests, caption=caption)])
