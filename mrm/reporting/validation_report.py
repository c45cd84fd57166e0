"""The outline of the validation report."""

from mrm.governance.folder import Audit
from mrm.reporting import annexes, finding_chapters, scope_chapters
from mrm.reporting.check_chapters import group_blocks
from mrm.reporting.document import Block, Chapter, Document, Look
from mrm.reporting.results_view import ResultsView
from mrm.reporting.summary import groups, page_one


def validation_report(audit: Audit, seal: str) -> Document:
    view = ResultsView(audit)
    before: dict[str, list[Block]] = {"data": [*scope_chapters.samples(view)]}
    after: dict[str, list[Block]] = {"data": [*scope_chapters.reading(view)]}
    chapters = [
        Chapter(
            "scope", "Scope and materiality", [*scope_chapters.scope(view), *scope_chapters.limits(view)]
        ),
        Chapter("model_and_use", "Model and use", [*scope_chapters.model_and_use(view)]),
        *(
            Chapter(group, title, [*before.get(group, []), *group_blocks(view, group), *after.get(group, [])])
            for group, title in groups(view).items()
        ),
        Chapter("findings", "Findings", [*finding_chapters.findings(view)]),
        Chapter("provisions", "Provisions and evidence", [*annexes.provisions(view)], True),
        Chapter("thresholds", "Thresholds", [*annexes.thresholds(view)], True),
        Chapter("methods", "Methods", [*annexes.methods(view)], True),
        Chapter("lineage", "Lineage and reproducibility", [*annexes.lineage(view, seal)], True),
    ]
    context = {"evidence": audit.evidence, "verdict": audit.verdict, "summary": page_one(view)}
    return Document(
        "Model validation report",
        audit.evidence.name,
        audit.evidence.created,
        f"Seal {seal[:16]}",
        "summary",
        context,
        chapters,
        Look(),
    )
