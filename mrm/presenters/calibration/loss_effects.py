"""The effect in money of a gap that no check of impact covers, so that its finding still speaks of money."""

from mrm.checks.calibration.loss_effects import DefaultedEffect, ProportionalEffect
from mrm.presenters.words import sentences
from mrm.units import show


def proportional_effect(effect: ProportionalEffect | None, kind: str) -> str | None:
    if effect is None:
        return None
    change = show(effect.change, "percent", signed=True)
    if effect.realised is None:
        equal = ", assuming equal exposures" if effect.equal_exposures else ""
        return f"Expected loss and risk-weighted assets on these facilities would change by {change}{equal}."
    what = "The loss on these defaults" if kind == "lgd" else "Their exposure at default"
    return (
        f"{what} is {show(effect.realised, 'amount')}, not {show(effect.estimated, 'amount')}; expected loss "
        f"and risk-weighted assets change in proportion ({change})."
    )


def defaulted_effect(effect: DefaultedEffect | None, unchanged: str) -> str | None:
    """`unchanged` names the estimate that is not being tested."""
    if effect is None:
        return None

    def levels(realised: float, estimated: float) -> str:
        if effect.is_amount:
            return f"{show(realised, 'amount')}, not {show(estimated, 'amount')}"
        return f"{show(realised, 'percent')} of exposure, not {show(estimated, 'percent')}"

    return sentences(
        f"The loss still ahead on these facilities is {levels(*effect.loss)}.",
        effect.assets
        and f"With that gap closed and {unchanged} unchanged, their risk-weighted assets would be "
        f"{levels(*effect.assets)}.",
    )
