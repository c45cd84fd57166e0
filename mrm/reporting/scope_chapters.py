"""The chapters that say what was audited, on which data, and what was left untested."""

from collections.abc import Iterator
from typing import Any

from mrm.evidence import ModelRecord, ReadingNote
from mrm.governance.signatures import authors_of
from mrm.reporting.document import Block, Bullets, Cell, Grid, Heading, Text, facts, text_grid
from mrm.reporting.model_calls import how_inputs_were_passed, saved_versions, versions
from mrm.reporting.results_view import ResultsView, group_of
from mrm.reporting.summary import KINDS, groups, horizon
from mrm.units import capitalised, counted, listed, sample_title, show

MOST_READING_NOTES = 30


def scope(view: ResultsView) -> Iterator[Block]:
    evidence, verdict = view.evidence, view.verdict
    yield facts(
        None,
        {
            "Model": evidence.name,
            "Owner": view.plan.get("owner"),
            "Author": listed(authors_of(evidence)),
            "Materiality": f"Tier {verdict.tier}"
            + ("" if view.plan.get("tier") else ", the policy's default"),
            "Policy": view.policy.title or view.policy.name,
            "Audited on": evidence.created[:10],
            "Next review": str(verdict.next_review),
            "Checks run": f"Only {listed(evidence.only)}: this is a partial audit" if evidence.only else None,
        },
    )


def governance(view: ResultsView) -> Iterator[Block]:
    champion, policy = view.evidence.champion, view.policy
    if champion and champion.uri:
        tested = f"The audit ran the logged model {champion.uri}, whose digest is sealed with the evidence."
    elif champion and champion.file:
        tested = (
            f"The audit ran the model in the file {champion.file}, whose digest is sealed with the evidence."
        )
    elif champion and champion.origin == "scores":
        tested = "The audit saw the model's results only, and not the code that gave them."
    else:
        tested = "The audit ran a model that is not registered, so it cannot vouch for any deployed copy."
    yield Text(f"{tested} Whether production feeds it the same inputs is for the validator to establish.")
    tier = policy.tier_of(view.plan)[1]
    signatures, age = policy.signatures_for(tier), policy.max_age_for(tier)
    terms = [
        "no finding is " + ("medium or worse" if tier.strict else "high or critical and without a waiver"),
        "the seal is whole",
        age and f"the audit is at most {counted(age, 'day')} old",
        signatures and f"the audit bears {counted(signatures, 'signature')} by a listed key",
    ]
    yield Text(
        f"Under this policy the deployment gate passes the model only while {listed(filter(None, terms))}."
    )


def limits(view: ResultsView) -> Iterator[Block]:
    by_reason: dict[str, dict[str, list[str]]] = {}
    for limit in view.verdict.limits:
        places = limit.places if view.measured(limit.check, challengers=True) else []
        by_reason.setdefault(limit.reason, {}).setdefault(limit.check, []).extend(places)
    rows = []
    for reason, checks in by_reason.items():
        places = list(dict.fromkeys(where for found in checks.values() for where in found))
        where = "; ".join(places[:3]) + (f"; and {len(places) - 3} more" if len(places) > 3 else "")
        rows.append([Cell(_named(view, list(checks)), beneath=capitalised(where) or None), Cell(reason)])
    if rows:
        yield Heading("Limits of scope")
        yield Text("These checks could not be made, or not everywhere. The verdict says nothing about them.")
        yield Grid(None, ["Not tested", "Reason"], rows, style="halves")


def _named(view: ResultsView, checks: list[str]) -> str:
    """Many checks of one chapter go by the chapter's name. The verdict's file lists each."""
    names = []
    for group, title in groups(view).items():
        own = [view.title(check) for check in checks if group_of(check) == group]
        names += [f"{title} ({len(own)} checks)"] if len(own) > 3 else own
    return "; ".join(names)


def model_and_use(view: ResultsView) -> Iterator[Block]:
    champion, plan = view.evidence.champion, view.plan
    if plan.get("purpose"):
        yield Text(plan["purpose"])
    yield facts(
        None,
        {
            "Kind": KINDS.get(view.evidence.kind),
            "Method": champion and capitalised(champion.description),
            "Outcome": horizon(view.plan),
            "Target column": plan.get("target") if plan.get("counts") != "matrix" else None,
            "Inputs": champion and listed(champion.features, most=80),
            "Settings": champion and settings(champion),
            "Output audited": champion and champion.output,
            "Saved with": champion and saved_versions(champion),
            "Scored with": versions(champion.scored_with)
            if champion and champion.origin != "trained"
            else None,
            "Remarks": champion and " ".join(champion.remarks),
            "Segments": listed(plan.get("segments", []), most=20),
        },
    )
    if champion:
        yield from how_inputs_were_passed(champion)
    if challengers := [model for model in view.evidence.models if model is not champion]:
        rows = [
            [
                model.name,
                Cell(capitalised(model.description), beneath=" ".join(model.remarks) or None),
                Cell(len(model.features), "count"),
            ]
            for model in challengers
        ]
        yield text_grid("Challengers", ["Name", "Method", "Inputs"], rows)


def settings(model: ModelRecord) -> str:
    shown = {k: v for k, v in model.params.items() if shapes_the_model(k, v) and len(str(v)) < 60}
    return listed((f"{name}\u00a0=\u00a0{value}" for name, value in shown.items()), most=24)


def shapes_the_model(name: str, value: Any) -> bool:
    return value not in (None, "deprecated") and name not in ("verbose", "verbosity", "n_jobs", "warm_start")


def samples(view: ResultsView) -> Iterator[Block]:
    records, of_defaults = view.evidence.samples, view.evidence.kind in ("pd", "rating", "lifetime")
    mean = {"lgd": "Mean LGD", "ead": "Mean outcome"}.get(view.evidence.kind, "Default rate")
    columns = {
        "Sample": [Cell(sample_title(record.name)) for record in records],
        "From": [Cell(record.first_date) for record in records],
        "To": [Cell(record.last_date) for record in records],
        "Rows": [Cell(record.rows, "count") for record in records],
        "Borrowers": [Cell(record.borrowers, "count") for record in records],
        "Defaults": [Cell(record.events if record.with_outcome else None, "count") for record in records],
        mean: [
            Cell(r.mean_outcome, "percent" if of_defaults or mean == "Mean LGD" else "number")
            for r in records
        ],
    }
    known = {name: cells for name, cells in columns.items() if any(cell.value is not None for cell in cells)}
    if records:
        outcome = horizon(view.plan)
        caption = f"Outcome: {outcome[0].lower()}{outcome[1:]}." if outcome else None
        yield Grid("Samples", list(known), list(zip(*known.values(), strict=True)), caption)


def reading(view: ResultsView) -> Iterator[Block]:
    notes = [(data, note) for data in view.evidence.data for note in data.notes]
    several = len({data.name for data, _ in notes}) > 1
    items = [
        ": ".join(filter(None, [data.name if several else None, note.column, note.text])) + _count(note)
        for data, note in notes[:MOST_READING_NOTES]
    ]
    if items:
        yield Heading("How the data was read")
        yield Text(
            "Everything that the reader decided or skipped, with the rows or cells concerned.", "purpose"
        )
        yield Bullets(items)
    if len(notes) > len(items):
        yield Text(f"The evidence holds {counted(len(notes) - len(items), 'more such note')}.", "aside")


def _count(note: ReadingNote) -> str:
    count = show(note.count, "count")
    return "" if note.count is None or count in note.text else f" ({count})"
