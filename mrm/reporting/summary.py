"""Page one: the model, the verdict, the lights and the worst findings."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from mrm.evidence import Result, SampleRecord
from mrm.governance.gate import heading_of
from mrm.governance.policy import SEVERITIES
from mrm.governance.verdict import DIAGNOSIS, OPINIONS, Finding, Problem, problems_in, worst_of
from mrm.reporting.check_chapters import GROUP_TITLES
from mrm.reporting.document import Cell, Grid
from mrm.reporting.results_view import ResultsView, group_of, in_words, most_telling
from mrm.units import SAMPLE_LABELS, capitalised, counted, listed, place, show

KINDS = {
    "pd": "Probability of default (PD)",
    "rating": "Rating system",
    "lgd": "Loss given default (LGD)",
    "ead": "Exposure at default (EAD)",
    "lifetime": "Lifetime loss",
}
_LIGHTS = {None: "Green", "low": "Green", "medium": "Amber", "high": "Red", "critical": "Red"}
_OF_EVIDENCE = ("data.sufficiency", "data.left_out")
_OF_SOME_MODELS = ("scorecard",)  # no gap in the test of any other model
_NEED_OUTCOMES = ("discrimination", "accuracy", "calibration", "rating", "model_risk", "impact")
_PAGE_LINES = 36  # what is left of page one for the lights and the findings
_LINE_LENGTH, _KEY_LENGTH = 100, 62
_LONGEST_NOTE = 3 * _KEY_LENGTH


def groups(view: ResultsView) -> dict[str, str]:
    """The groups of checks in the order of the report. A bank's own come last."""
    present = {group_of(check) for check in [*view.checks, *(f.check for f in view.verdict.findings)]}
    own = {group: in_words(group) for group in sorted(present - set(GROUP_TITLES))}
    return {group: title for group, title in GROUP_TITLES.items() if group in present} | own


def page_one(view: ResultsView) -> dict[str, Any]:
    verdict, lights = view.verdict, _lights(view)
    taken = sum(1.15 + 0.85 * (len(row[2].text) // _KEY_LENGTH) for row in lights.rows)
    shown = _worst_problems(problems_in(verdict.findings), _PAGE_LINES - taken)
    champion = view.evidence.champion
    version = champion and champion.version and f"{champion.registered_name}, version {champion.version}"
    return {
        "opinion": f"{verdict.opinion} of 4: {OPINIONS[verdict.opinion]}",
        "tally": tally(verdict.findings),
        "about": {
            "Kind": KINDS.get(view.evidence.kind, view.evidence.kind),
            "Model": champion and capitalised(champion.description),
            "Registered as": version,
            "Outcome": horizon(view.plan),
            "Tested on": listed(_size(sample) for sample in view.evidence.samples)
            + " rows" * bool(view.evidence.samples)
            + ", from a table of counts" * bool(view.plan.get("counts")),
            "Policy": f"{view.policy.title or view.policy.name}, tier {verdict.tier}",
        },
        "lights": lights,
        "worst": findings_grid(shown),
        "more": len(verdict.findings) - sum(len(problem.findings) for problem in shown),
    }


def _size(sample: SampleRecord) -> str:
    known = f"{show(sample.with_outcome, 'count')} of " * (0 < sample.with_outcome < 0.95 * sample.rows)
    return f"{known}{show(sample.rows, 'count')} {SAMPLE_LABELS.get(sample.name, sample.name)}"


def horizon(plan: Mapping[str, Any]) -> str | None:
    months = plan.get("horizon_months", 12 if plan.get("default_flag") else None)
    if plan.get("kind") not in ("pd", "rating"):
        return None
    if not (plan.get("target") or plan.get("default_flag")):
        return "None; the plan names no outcome"
    if months is None:
        return "Default; the plan states no horizon"
    return (
        "Default over the loan's life"
        if months == "lifetime"
        else f"Default within {counted(months, 'month')}"
    )


def tally(findings: list[Finding]) -> str:
    counts = {s: sum(finding.severity == s for finding in findings) for s in reversed(SEVERITIES)}
    waived = sum(finding.waived for finding in findings)
    if not findings:
        return "No findings."
    parts = listed(f"{number} {severity}" for severity, number in counts.items() if number)
    text = f"{counted(len(findings), 'finding')}: {parts}{f'; {waived} waived' if waived else ''}."
    if causes := [finding.cause for finding in findings if finding.cause]:
        text += f" That includes {counted(len(causes), 'symptom')} of {counted(len(set(causes)), 'cause')}."
    return text


def findings_grid(problems: list[Problem]) -> Grid:
    rows = [[_severity_of(it), Cell(heading_of(it.finding), beneath=_with_symptoms(it))] for it in problems]
    return Grid(None, ["Severity", "Finding"], rows, style="findings headed")


def _with_symptoms(problem: Problem) -> str:
    return " ".join(filter(None, [problem.finding.message, problem.symptoms_in_brief(3)]))


def _severity_of(problem: Problem) -> Cell:
    if problem.is_graver_than_its_cause:
        return Cell(problem.counts_as.capitalize(), beneath="by a symptom", light=problem.counts_as)
    return severity_cell(problem.finding)


def severity_cell(finding: Finding) -> Cell:
    return Cell(
        finding.severity.capitalize(), beneath="waived" if finding.waived else None, light=finding.severity
    )


def _worst_problems(problems: list[Problem], lines: float) -> list[Problem]:
    """As many as fit. Each rule's worst comes before any rule's second."""
    first = {problem.finding.rule: problem for problem in reversed(problems)}
    ranked = sorted(
        problems, key=lambda it: (-SEVERITIES.index(it.counts_as), first[it.finding.rule] is not it)
    )
    shown: list[Problem] = []
    for problem in ranked:
        lines -= 1.5 + -(-len(_with_symptoms(problem)) // _LINE_LENGTH) * 0.85
        if lines < 0 and shown:
            break
        shown.append(problem)
    return shown


def _areas(view: ResultsView) -> Iterator[tuple[str, list[str]]]:
    """Each chapter with its checks. All of a lifetime audit is one chapter, so its checks stand apart."""
    named = [*view.checks, *(r.check for r in view.verdict.rules), *(f.check for f in view.verdict.findings)]
    for group, title in groups(view).items():
        checks = [check for check in dict.fromkeys(named) if group_of(check) == group]
        if group == "lifetime":
            yield from ((view.title(check), [check]) for check in checks)
        else:
            yield title, checks


def _lights(view: ResultsView) -> Grid:
    rows = []
    is_thin = any(
        finding.severity == "high" and (finding.check in _OF_EVIDENCE or group_of(finding.check) == DIAGNOSIS)
        for finding in view.verdict.findings
    )
    for title, checks in _areas(view):
        rules = [outcome for outcome in view.verdict.rules if outcome.check in checks]
        findings = [finding for finding in view.verdict.findings if finding.check in checks]
        if findings or any(outcome.judged for outcome in rules):
            worst = worst_of(findings)
            light = Cell(_LIGHTS[worst], light="none" if worst in (None, "low") else worst)
            if is_thin and worst in (None, "low") and group_of(checks[0]) in _NEED_OUTCOMES:
                light = Cell("Unproven", light="untested")
            judged = [outcome.check for outcome in rules if outcome.judged]
            rows.append(
                [Cell(title), light, Cell(_key_result(view, judged, findings)), Cell(len(findings), "count")]
            )
        elif rules and not any(map(view.measured, checks)) and group_of(checks[0]) not in _OF_SOME_MODELS:
            rows.append([Cell(title), Cell("Not tested", light="untested"), Cell(""), Cell(None, "count")])
    return Grid(None, ["Area", "Light", "Key result", "Findings"], rows, style="lights")


def _key_result(view: ResultsView, judged: list[str], findings: list[Finding]) -> str:
    """The result that set the light or, where that is green, the first that the policy judges."""
    worst = worst_of(findings)
    if decisive := [finding for finding in findings if finding.counts_as == worst != "low"]:
        behind = [
            result
            for check in dict.fromkeys(finding.check for finding in decisive)
            for result in view.measured(check, challengers=True)
            if any(finding in decisive for finding in view.findings_on(result))
        ]
        return _headline(view, behind) if behind else f"{decisive[0].title}."
    checks = [check for check in view.checks if check in judged]
    if checks and group_of(checks[0]) == DIAGNOSIS:
        faults = "only minor faults" if findings else "no fault"
        return f"{counted(len(checks), 'search', 'searches')} of the data and the scores found {faults}."
    wholes = ([result for result in view.whole(check) if result.value is not None] for check in checks)
    results = next(filter(None, chain(wholes, map(view.measured, checks))), None)
    return _headline(view, results) if results else " ".join(f"{it.title}." for it in findings[:1])


def _headline(view: ResultsView, results: list[Result]) -> str:
    """That of the first check, on the latest sample, and of a segment only where no whole will do."""
    results = [result for result in results if not result.segment] or results
    result = most_telling(result for result in results if result.check == results[0].check)[0]
    headline = result.headline or _without_headline(view, result)
    latest = most_telling(view.measured(result.check, challengers=True))[0].sample
    challenger = None if result.model in (None, "champion") else f"challenger {result.model}"
    where = ", ".join(
        filter(None, [challenger, place(None if result.sample == latest else result.sample, result.segment)])
    )
    return f"{capitalised(where)}. {headline}" if where and headline else headline


def _without_headline(view: ResultsView, result: Result) -> str:
    """Evidence of format 1 or 2 has none, and a note is never cut."""
    if result.note and len(result.note) <= _LONGEST_NOTE:
        return result.note
    if findings := view.findings_on(result):
        return f"{findings[0].title}."
    is_plain = view.checks[result.check].per_sample
    return f"{view.title(result.check)}: {view.cell(result).text}." if is_plain else "See its chapter."
