"""What it would cost to raise the PDs."""

from mrm.checks.calibration.cost_of_raising import CostOfRaising
from mrm.presenters.common.book import assuming
from mrm.units import listed, show


def raising(cost: CostOfRaising | None, aim: str) -> str | None:
    if cost is None:
        return None
    totals = {"expected loss": cost.expected_loss, "risk-weighted assets": cost.rwa}
    changes = listed(
        f"{name} by {show(change, 'percent', signed=True)}"
        for name, change in totals.items()
        if change is not None
    )
    return f"Raising the PDs {aim} would change {changes}{assuming(cost.assumptions)}." if changes else None
