"""`mrm gate`: judging saved evidence. This must stay quick, so it imports nothing heavy."""

from os import PathLike
from pathlib import Path

from mrm.governance.folder import read_audit, require_audit
from mrm.governance.gate import Gate
from mrm.governance.judging import judge
from mrm.governance.policy import load_policy
from mrm.governance.seal import changes, seal_id
from mrm.governance.waivers import load_waivers

FilePath = str | PathLike[str]


def gate(
    target: FilePath, *, policy: FilePath | None = None, waivers: FilePath | None = None, strict: bool = False
) -> Gate:
    """Judge an audit folder, by its own policy and waivers unless others are given."""
    folder = Path(target)
    require_audit(folder)
    if problems := changes(folder):
        return Gate(folder.name, None, problems)
    audit = read_audit(folder)
    rules = load_policy(str(policy)) if policy else audit.policy
    accepted = load_waivers(Path(waivers)) if waivers else audit.waivers
    verdict = judge(audit.evidence, rules, accepted, earlier=audit.verdict.findings)
    return Gate(audit.evidence.name, verdict, [], strict, seal_id(folder))
