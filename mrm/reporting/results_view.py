"""The evidence of one audit, arranged for the questions that a report asks of it."""

from collections import defaultdict
from collections.abc import Iterable

from mrm.evidence import SAMPLE_NAMES, CheckInfo, Result
from mrm.governance.folder import Audit
from mrm.governance.policy import SEVERITIES
from mrm.governance.verdict import Finding
from mrm.reporting.document import Cell
from mrm.units import SAMPLE_LABELS, capitalised, show, show_p


class ResultsView:
    def __init__(self, audit: Audit, challengers: bool = True) -> None:
        self.evidence, self.verdict, self.policy = audit.evidence, audit.verdict, audit.policy
        self.plan = audit.evidence.plan
        self.checks = {info.id: info for info in self.evidence.checks}
        self._by_check: dict[str, list[Result]] = defaultdict(list)
        for result in self.evidence.results:
            if challengers or result.model in (None, "champion"):
                self._by_check[result.check].append(result)
        self._findings: dict[tuple[object, ...], list[Finding]] = defaultdict(list)
        for finding in self.verdict.findings:
            self._findings[finding.check, finding.model, finding.sample, str(finding.segment)].append(finding)

    def checks_of(self, group: str) -> list[CheckInfo]:
        return [info for info in self.checks.values() if group_of(info.id) == group]

    def title(self, check: str) -> str:
        return self.checks[check].title if check in self.checks else in_words(check.split(".")[-1])

    def measured(self, check: str, challengers: bool = False) -> list[Result]:
        return [
            result
            for result in self._by_check[check]
            if result.status == "measured" and (challengers or result.model in (None, "champion"))
        ]

    def whole(self, check: str, challengers: bool = False) -> list[Result]:
        return [r for r in self.measured(check, challengers) if not r.segment and not r.column]

    def findings_of(self, group: str) -> list[Finding]:
        return [finding for finding in self.verdict.findings if group_of(finding.check) == group]

    def light(self, result: Result) -> str | None:
        here = self._findings.get((result.check, result.model, result.sample, str(result.segment)), [])
        named = sorted(map(str, result.details.get("columns") or filter(None, [result.column])))
        severities = [finding.severity for finding in here if sorted(finding.columns) == named]
        return max(severities, key=SEVERITIES.index, default=None)

    def cell(self, result: Result | None, small_print: bool = True) -> Cell:
        if result is None or result.value is None:
            return Cell(None, "number")
        unit = self.checks[result.check].unit
        beneath = None
        if result.interval and None not in result.interval:
            beneath = " to ".join(show(end, unit) for end in result.interval)
        elif result.p_value is not None and unit != "p_value":
            beneath = show_p(result.p_value)
        elif unit == "p_value":
            beneath = "p-value"
        return Cell(result.value, unit, beneath if small_print else None, self.light(result))


def group_of(check: str) -> str:
    return check.split(".")[0]


def in_words(name: str) -> str:
    return capitalised(name.replace("_", " "))


def sample_title(name: str | None) -> str:
    return capitalised(SAMPLE_LABELS.get(name, name)) if name else "All data"


def in_sample_order(names: Iterable[str | None]) -> list[str | None]:
    return sorted(set(names), key=lambda name: SAMPLE_NAMES.index(name) if name in SAMPLE_NAMES else -1)


def most_telling(results: Iterable[Result]) -> list[Result]:
    """Those of the latest sample that has any: out of time, else test, else development."""
    results = list(results)
    return [r for r in results if r.sample == in_sample_order(r.sample for r in results)[-1]]
