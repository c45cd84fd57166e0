"""What was assumed about a book where the plan is silent."""

from collections.abc import Sequence

from mrm.checks.common.book import Assumption
from mrm.units import listed

_ASSUMED: dict[Assumption, str] = {
    "equal_exposures": "equal exposures",
    "lgd_of_45_percent": "an LGD of 45%",
    "other_retail": "the class other retail",
}


def assuming(assumptions: Sequence[Assumption]) -> str:
    """A clause to end a sentence with, or nothing."""
    return f", assuming {listed(_ASSUMED[each] for each in assumptions)}" if assumptions else ""
