"""Where the line between accepted and rejected applicants lies, and why."""

from mrm.checks.common.decisions import DecisionRule
from mrm.explain.decisions import DEFAULT_PD, Origin
from mrm.plan.fields import DEFAULT_KINDS
from mrm.units import show, show_stated

_TENTH = f"the riskiest tenth, as a PD of {show_stated(DEFAULT_PD, 'percent')} would reject"
_ORIGINS: dict[Origin, str] = {
    "planned_rate": "from the plan's rejection rate",
    "planned_pd": "from the plan",
    "default_pd": "the default, as the plan sets none",
    "no_pd": "the default for a score that is no PD",
    "too_few": f"{_TENTH} too few",
    "too_many": f"{_TENTH} too many",
}


def cut_off_sentence(rule: DecisionRule, kind: str) -> str:
    share, why = show(rule.rejected, "percent"), _ORIGINS[rule.origin]
    if kind not in DEFAULT_KINDS:
        return f"The highest {share} of estimates, those above {show(rule.cut_off)}, are explained."
    if rule.points is not None:
        as_pd = "" if rule.is_ranking else f", a PD of {show(rule.cut_off, 'percent')}"
        return f"The cut-off is {show_stated(rule.points)} points{as_pd} ({why}); it rejects {share}."
    if rule.is_ranking:
        return f"The cut-off rejects the riskiest {share} of applicants ({why})."
    return f"The cut-off is a PD of {show(rule.cut_off, 'percent')} ({why}); it rejects {share}."
