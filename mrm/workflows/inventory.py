"""`mrm inventory`: every registered model, and where its validation stands."""

import datetime as dt
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import Field

from mrm.governance.audit_state import read_audit_state, tampering
from mrm.governance.policy import SEVERITIES
from mrm.io.schema import Record
from mrm.io.stamps import today
from mrm.tracking.registry import Version, download_audit, require_store, versions_of_note
from mrm.tracking.store import Store, open_store


class Entry(Record):
    """`verdict` is None without an audit, and `broken_seal` where the audit has been altered."""

    name: str
    version: str
    aliases: list[str]
    tier: int | None = None
    owner: str | None = None
    verdict: str | None = None
    audited: dt.date | None = None
    open_findings: dict[str, int] = Field(default_factory=dict)
    overdue_findings: int = 0
    next_review: dt.date | None = None


def inventory() -> list[Entry]:
    """List each registered model's newest version, and each version that has an alias.

    Returns
    -------
    list of Entry
        Each with its ``name``, ``version``, ``aliases``, ``tier``, ``owner``, last ``verdict``,
        ``open_findings`` and ``next_review``.

    Raises
    ------
    InputError
        If there is no MLflow store.

    Examples
    --------
    >>> unaudited = [entry.name for entry in mrm.inventory() if entry.verdict is None]
    """
    require_store()
    with open_store() as store:
        return [_entry(store, version) for version in versions_of_note(store)]


def _entry(store: Store, version: Version) -> Entry:
    tier = version.tags.get("mrm.tier", "")
    entry = Entry(
        name=version.name,
        version=version.number,
        aliases=sorted(version.aliases),
        tier=int(tier) if tier.isdigit() else None,
        owner=version.tags.get("mrm.owner"),
    )
    with TemporaryDirectory() as scratch:
        found = download_audit(store, version, Path(scratch))
        if found is None:
            return entry
        if tampering(found[0]):
            return entry.model_copy(update={"verdict": "broken_seal"})
        audit = read_audit_state(found[0]).audit
    findings = audit.verdict.findings
    counts = {level: sum(finding.severity == level for finding in findings) for level in reversed(SEVERITIES)}
    return entry.model_copy(
        update={
            "verdict": audit.verdict.verdict,
            "audited": dt.date.fromisoformat(audit.evidence.created[:10]),
            "open_findings": {level: count for level, count in counts.items() if count},
            "overdue_findings": sum(bool(f.due and f.due < today() and not f.waived) for f in findings),
            "next_review": audit.verdict.next_review,
        }
    )
