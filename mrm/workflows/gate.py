"""`mrm gate`: judging saved evidence. For a folder this must stay quick, so it imports nothing heavy."""

from pathlib import Path

from mrm.governance.folder import read_audit
from mrm.governance.gate import Gate, too_old
from mrm.governance.judging import judge
from mrm.governance.seal import seal_id
from mrm.governance.signatures import lacking_signatures, signatures_of
from mrm.governance.waivers import load_waivers
from mrm.workflows.locating import FilePath, Located, located
from mrm.workflows.policies import policy_for, sealed_policy


def gate(
    target: FilePath,
    *,
    policy: FilePath | None = None,
    waivers: FilePath | None = None,
    strict: bool = False,
    model: FilePath | None = None,
) -> Gate:
    """Judge saved evidence, with no data and no model loaded.

    Parameters
    ----------
    target : path or str
        An audit folder, or a registered model such as ``"models:/name/3"``.
    policy : path or str, optional
        A policy file or a shipped policy's name. By default, the audit's own policy.
    waivers : path, optional
        A file of waivers. By default, the audit's own waivers.
    strict : bool, default False
        Also block a model that has findings of medium severity.
    model : path or str, optional
        A file, an MLflow folder or a URI, whose bytes the folder's audit must have been made for.

    Returns
    -------
    Gate
        ``passed``, the ``verdict``, the ``blocking`` findings, and ``refusals`` such as a broken seal.

    Raises
    ------
    InputError
        If the policy or the waivers cannot be read.

    Examples
    --------
    >>> answer = mrm.gate("audit", strict=True)
    >>> reasons = [*answer.refusals, *(finding.title for finding in answer.blocking)]
    """
    with located(target, str(model) if model else None) as found:
        return gate_of(found, policy, waivers, strict)


def gate_of(found: Located, policy: FilePath | None, waivers: FilePath | None, strict: bool) -> Gate:
    if found.problems:
        return Gate(found.name, None, found.problems)
    audit = read_audit(found.folder)
    evidence = audit.evidence
    rules = policy_for(policy, evidence.plan, evidence.checks) if policy else sealed_policy(audit)
    accepted = load_waivers(Path(waivers)) if waivers else audit.waivers
    verdict = judge(evidence, rules, accepted, earlier=audit.verdict.findings)
    signatures = signatures_of(found.folder)[0]
    refusals = [*too_old(evidence, rules), *lacking_signatures(signatures, evidence, rules)]
    strict = strict or rules.tier_of(evidence.plan)[1].strict
    return Gate(found.model_uri or evidence.name, verdict, refusals, strict, seal_id(found.folder))
