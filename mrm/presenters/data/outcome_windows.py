"""Whether there are outcomes to test against, and whether they are complete."""

from mrm.checks.data.outcome_windows import KnownOutcomes, OpenWindows
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, show


@presents("data.open_windows")
def open_windows(found: Found[OpenWindows]) -> Words:
    figures = found.figures
    if not found.value:
        closed = "Every outcome window is closed"
        if figures.left_out:
            return Words(f"{closed}.", f"{closed}.")
        return Words(
            f"{closed} by now.", f"{closed} by now; state 'outcomes_until' if the data was taken earlier."
        )
    rows = counted(round(found.value * (found.n or 0)), "row")
    had = f"{rows} ({show(found.value, 'percent')}) had not completed their horizon"
    if figures.left_out:
        fate = "and are left out of the tests"
        return Words(f"{had}, {fate}.", f"{had} at the end of observation, {fate}.")
    end = "on the day of the audit"
    if figures.records_end:
        end = f"when the recorded outcomes stop, on {figures.records_end}"
    return Words(
        f"{had}, yet count as complete.",
        f"{had} {end}. They count as complete, so the default rate is too low.",
    )


@presents("data.outcomes")
def outcomes(found: Found[KnownOutcomes]) -> Words:
    if not found.figures.is_named:
        note = "The plan names no outcome, so the grades were not tested against defaults."
        return Words(note, note)
    rows, defaults = counted(found.value, "row"), found.figures.defaults
    return Words(
        f"The outcome is known for {rows}, with {counted(defaults, 'default')}.",
        f"{rows} have an outcome, and {show(defaults, 'count')} of them are defaults.",
    )
