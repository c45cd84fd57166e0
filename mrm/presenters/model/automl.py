"""The trials of an AutoML search, and the ensemble that it chose."""

from mrm.checks.model.automl import AutoMLEnsemble, Member
from mrm.evidence import Chart, Series
from mrm.presenters.model.base import described
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, show


def _spaced(code: str) -> str:
    return code.replace("_", " ")


def _settings(member: Member) -> str:
    return ", ".join(f"{_spaced(name)} {show(it, 'measurement')}" for name, it in member.settings.items())


@presents("model.structure")
def automl_ensemble(found: Found[AutoMLEnsemble]) -> Words:
    search, loss = found.figures, _spaced(found.figures.loss)
    summary = (
        f"AutoML chose {counted(search.members, 'model')} from {counted(search.trials, 'trial')} of "
        f"{counted(search.learners, 'learner')}"
    )
    note = sentences(
        f"{summary}. On the rows that guided the search, which flatter it, the ensemble removes "
        f"{show(search.gain, 'percent')} of the {loss} of a constant.",
        search.is_timed and "Its budget was in seconds, so another run may choose differently.",
    )
    members = table(
        "Members of the AutoML ensemble",
        {"Trial": "count", "Learner": "text", "Weight": "percent", "Gain": "percent", "Settings": "text"},
        [[it.number, _spaced(it.learner), it.weight, it.gain, _settings(it)] for it in search.chosen],
        f"Gain is the share of a constant's {loss} that the member removes alone.",
    )
    chart = Chart(
        title="AutoML trials",
        x_label="Trial",
        x_unit="count",
        y_label=f"Share of {loss} removed",
        y_unit="percent",
        series=[
            Series(
                name=_spaced(learner),
                x=[trial.number for trial in search.best_trials if trial.learner == learner],
                y=[trial.gain for trial in search.best_trials if trial.learner == learner],
                mark="points",
            )
            for learner in sorted({trial.learner for trial in search.best_trials})
        ],
        caption="Where the best trials still rise at the right, a larger budget may help.",
    )
    return described(found, summary, note, [members], [chart])
