"""The outline of the validation report."""

from mrm.governance.audit_state import AuditState
from mrm.reporting import annexes, finding_chapters, scope_chapters
from mrm.reporting.check_chapters import GROUP_TITLES, group_blocks
from mrm.reporting.document import Block, Chapter, Document, Heading, look_of
from mrm.reporting.history_chapter import earlier_findings
from mrm.reporting.human_chapters import sign_off, written
from mrm.reporting.results_view import ResultsView
from mrm.reporting.summary import groups, page_one

_ALWAYS = ("data", "model")


def validation_report(state: AuditState) -> Document:
    audit, seal = state.audit, state.seal
    view = ResultsView(audit)
    before: dict[str, list[Block]] = {
        "data": [*scope_chapters.samples(view)],
        "model": [written(state, "conceptual_soundness")],
    }
    after: dict[str, list[Block]] = {"data": [*scope_chapters.reading(view)]}
    present = groups(view)
    titles = {
        group: title for group, title in GROUP_TITLES.items() if group in (*present, *_ALWAYS)
    } | present
    limitations: list[Block] = [Heading("Limitations of the model"), written(state, "limitations")]
    chapters = [
        Chapter(
            "scope",
            "Scope, materiality and independence",
            [*scope_chapters.scope(view), written(state, "scope")],
        ),
        Chapter("model_and_use", "Model and use", [*scope_chapters.model_and_use(view)]),
        Chapter("earlier_findings", "Earlier findings", [*earlier_findings(view, state.previous)]),
        *(
            Chapter(group, title, [*before.get(group, []), *group_blocks(view, group), *after.get(group, [])])
            for group, title in titles.items()
        ),
        Chapter(
            "governance",
            "Implementation and governance",
            [*scope_chapters.governance(view), *limitations, *scope_chapters.limits(view)],
        ),
        Chapter("findings", "Findings", [*finding_chapters.findings(view)]),
        Chapter("sign_off", "Opinion and sign-off", [*sign_off(state)]),
        Chapter("provisions", "Provisions and evidence", [*annexes.provisions(view)], True),
        Chapter("thresholds", "Thresholds", [*annexes.thresholds(view)], True),
        Chapter("methods", "Methods", [*annexes.methods(view)], True),
        Chapter("lineage", "Lineage and reproducibility", [*annexes.lineage(view, seal)], True),
    ]
    return Document(
        title="Model validation report",
        name=audit.evidence.name,
        created=audit.evidence.created,
        footer=f"Seal {seal[:16]}",
        front="summary",
        context={
            "evidence": audit.evidence,
            "verdict": audit.verdict,
            "seal": seal,
            "summary": page_one(view),
        },
        chapters=chapters,
        look=look_of(state.presentation),
    )
