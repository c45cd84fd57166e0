"""The back-test of every grade over several years."""

from mrm.checks.rating.years import GradesOverYears
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words
from mrm.units import counted, listed, show


@presents("rating.backtest_years")
def backtest_years(found: Found[GradesOverYears]) -> Words:
    figures, grades = found.figures, counted(len(found.figures.grades), "grade")
    tested = list(zip(figures.grades, figures.p_holm, strict=True))
    headline = "Defaults do not exceed the PD persistently in any grade."
    note = f"None of the {grades} exceeds its PD persistently."
    if figures.failed:
        worst, _ = min(tested, key=lambda pair: pair[1])
        failing = f"Defaults exceed the PD persistently in {len(figures.failed)} of {grades}"
        headline = f"{failing}: {listed(figures.failed, most=4)}."
        note = (
            f"{failing}: {listed(figures.failed, most=10)}. Over {worst.years} years, grade {worst.grade} "
            f"averages {show(worst.rate, 'percent')} against {show(worst.pd, 'percent')}."
        )
    tests = table(
        "Grades over the held-out years",
        {
            "Grade": "text",
            "PD": "percent",
            "Default rate": "percent",
            "Normal test p": "p_value",
            "Student's, after Holm": "p_value",
            "Lights": "text",
            "Lights p": "p_value",
        },
        [
            [g.grade, g.pd, g.rate, g.p_normal, p, g.lights and "/".join(map(str, g.lights)), g.p_lights]
            for g, p in tested
        ],
        "Rates are averages of years. The lights count the green, yellow, orange and red years.",
    )
    return Words(headline, note, [tests])
