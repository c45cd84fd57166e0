"""Whether IFRS 9 stages gave warning of defaults."""

from mrm.checks.lifetime.stages import StageRates, StageWarnings
from mrm.presenters.registry import presents
from mrm.presenters.tables import Quantity, table
from mrm.presenters.words import Found, Words, with_interval
from mrm.units import counted, show, show_times


@presents("lifetime.stage_2_share")
def stage_2_share(found: Found[StageWarnings]) -> Words:
    of_defaults, warned = f"Of {counted(found.n or 0, 'default')}", "had been in stage 2 in the year before"
    note = (
        f"{of_defaults}, {with_interval(found.estimate, 'percent')} {warned}, and "
        f"{show(found.figures.just_before, 'percent')} were in it in their last performing period."
    )
    return Words(f"{of_defaults}, {show(found.value, 'percent')} {warned}.", note)


@presents("lifetime.stage_rates")
def stage_rates(found: Found[StageRates]) -> Words:
    rates = found.figures.rates
    note = (
        f"Stage 2 defaults {show_times(found.value)} as often as stage 1 within a year: "
        f"{show(rates['2'], 'percent')} against {show(rates['1'], 'percent')}."
    )
    by_stage = table(
        "12-month default rate by stage",
        {
            "Stage": "text",
            "Loan-years": "count",
            "Defaults": "count",
            "Rate": "percent",
            "95% interval": "percent",
        },
        [
            [name, stage.loan_years, stage.defaults, stage.rate.value, Quantity(interval=stage.rate.interval)]
            for name, stage in found.figures.stages.items()
        ],
    )
    return Words(note, note, [by_stage])
