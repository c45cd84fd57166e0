"""The policy for one audit. The checks are slow to import, so only a bank's own rules call for them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mrm.evidence import CheckInfo
from mrm.governance.folder import Audit
from mrm.governance.own_rules import KnownCheck, changed_rules, guarded, require_sound, shipped_rules
from mrm.governance.policy import Policy, load_policy, shipped_policies
from mrm.plan.fields import SCORED_KINDS
from mrm.workflows.locating import FilePath


def policy_for(
    name: FilePath, plan: Mapping[str, Any], checks: Sequence[CheckInfo], folder: Path = Path()
) -> Policy:
    """A shipped policy or a file, validated. `checks` holds at least the bank's own."""
    policy = load_policy(str(name), folder).model_copy(update={"format": 2})
    if str(name) in shipped_policies() or not (changed := changed_rules(policy)):
        return policy
    known = _known(checks)
    require_sound(policy, changed, known, plan, folder / name)
    return guarded(policy, changed, known, plan)


def sealed_policy(audit: Audit) -> Policy:
    """One of format 1 was sealed without validation. It is not refused, but its own rules are guarded."""
    policy = audit.policy
    if policy.format == 1 and (own := set(policy.rules) - {name for name, _ in shipped_rules()}):
        return guarded(policy, own, _known(audit.evidence.checks), audit.evidence.plan)
    return policy


def _known(checks: Sequence[CheckInfo]) -> list[KnownCheck]:
    from mrm.checks.registry import all_checks

    shipped = [KnownCheck(check.info, check.kinds) for check in all_checks()]
    taken = {check.info.id for check in shipped}
    return [*shipped, *(KnownCheck(info, SCORED_KINDS) for info in checks if info.id not in taken)]
