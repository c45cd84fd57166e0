"""The name of the figure that says how well a model ranks."""

from mrm.plan.fields import DEFAULT_KINDS


def power_name(kind: str) -> str:
    return "Gini" if kind in DEFAULT_KINDS else "rank correlation"
