"""What a lifetime plan must say, checked before any data is read."""

from importlib.util import find_spec

from mrm.errors import InputError, suggest
from mrm.io.schema import parse
from mrm.lifetime.model import Params, Specification
from mrm.plan import Plan
from mrm.plan.lifetime import PanelKeys
from mrm.workflows.job import Job

FAMILIES = ("survival", "logistic")
"""Two names for one model: a discrete-time survival model is a logistic regression."""
_UNUSED = {
    "out_of_time_from": "The back-test is out of time; 'as_of' under 'lifetime' ends the training data.",
    "test_share": "The back-test is out of time throughout.",
    "exposure": "Name the column as 'balance' under 'lifetime'.",
    "outcome_date": "The date of the row that flags a default is the date of that default.",
    "weight": "Every loan counts by its balance.",
    "grade": "List it under 'features' if it is an input.",
}


def check_keys(job: Job) -> None:
    plan, keys = job.plan, job.plan.lifetime
    for key, remedy in _UNUSED.items():
        if getattr(plan, key):
            raise InputError(f"'{key}' has no use with 'kind: lifetime'.", remedy, plan.source)
    if keys is None:
        _check_forecasts_alone(job)
        return
    _require(plan, {"'id'": plan.id, "'date'": plan.date, "'target'": plan.target})
    if plan.challengers or (plan.model and plan.model.score):
        remedy = "Compare macro paths with 'macro.compare', and other forecasts with 'backtest.forecasts'."
        raise InputError("With a panel, neither 'challengers' nor a 'score' is used.", remedy, plan.source)
    if plan.model is None and job.model is None:
        _require(
            plan, {"`model: {train: survival}` or 'lifetime.backtest.forecasts'": keys.backtest.forecasts}
        )
        return
    terms = {
        "'lifetime.origination' or 'lifetime.age_months'": keys.origination or keys.age_months,
        "'lifetime.maturity' or 'lifetime.term_months'": keys.maturity or keys.term_months,
        "'lifetime.interest_rate'": keys.interest_rate,
    }
    _require(plan, terms | ({"'lifetime.macro.factors'": keys.macro.factors} if plan.trains else {}))
    if "lstm" in keys.macro.methods and find_spec("torch") is None:
        remedy = "Install it with `pip install 'mrm-audit[deep]'`, or leave out lstm."
        raise InputError("The macro path 'lstm' needs PyTorch.", remedy, plan.source)


def _check_forecasts_alone(job: Job) -> None:
    plan = job.plan
    if (
        job.model is not None
        or not plan.model
        or any(s.train or s.uri or s.file for s in plan.model_specs().values())
    ):
        remedy = (
            "Describe the loan panel under 'lifetime'. To back-test a file of forecasts instead, "
            "give 'date', 'target' (the actual loss) and `model: {score: COLUMN}`."
        )
        raise InputError("The key 'lifetime' is missing.", remedy, plan.source)
    _require(plan, {"'date', the snapshot": plan.date, "'target', the actual 12-month loss": plan.target})


def _require(plan: Plan, needed: dict[str, object]) -> None:
    if missing := [name for name, given in needed.items() if not given]:
        raise InputError(f"This lifetime plan lacks {'; '.join(missing)}.", "Add what it lacks.", plan.source)


def specification(plan: Plan, keys: PanelKeys) -> Specification:
    assert plan.model
    if plan.model.train not in FAMILIES:
        cause = f"'{plan.model.train}' is not a model of lifetime loss."
        raise InputError(cause, "Write `model: {train: survival}`.", plan.source)
    for column, factor in keys.indexed.items():
        if factor not in keys.macro.factors:
            cause = f"'{column}' is indexed to '{factor}', which is not among the macro factors."
            raise InputError(cause, suggest(factor, keys.macro.factors), plan.source)
    features = [str(name) for name in plan.model.features or plan.features]
    for name in features:
        if name in (plan.id, plan.date, keys.prepayment, keys.resolved) or name in keys.macro.factors:
            remedy = "Leave it out of 'features', which are facts about a loan that are known in advance."
            raise InputError(f"'{name}' has another role in this plan.", remedy, plan.source)
    return Specification(
        **parse(Params, plan.model.params, plan.source, "model's 'params'").model_dump(),
        features=[name for name in features if name != keys.balance],  # the balance is always an input
        indexed={str(column): factor for column, factor in keys.indexed.items()},
        factors=keys.macro.factors,
        amortisation=keys.amortisation,
        path=keys.macro.path,
        seed=plan.seed,
    )
