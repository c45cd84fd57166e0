"""How a column is tied to a score and to the outcome, and what that says of its part in the score."""

from dataclasses import dataclass

SIGNIFICANT, LEAST_TOLD = 1e-4, 0.03
COPY, LEAST_OWN, REPLACEABLE = 0.97, 0.35, 0.2


@dataclass(frozen=True)
class Link:
    """Partial R²s between a column and the score, among rows with the same outcome: `alone`, and `beside` the
    score's other sources but for near twins of the column. `own` is the part of `alone` that none of those
    sources explains. `told` is the column's with the outcome, given the timely columns, and `untold` what the
    score leaves of that."""

    alone: float
    beside: float
    own: float
    p_value: float
    told: float
    untold: float

    @property
    def absorbed(self) -> float:
        """A column that records the outcome still reveals it when an honest score is known."""
        return max(1 - self.untold / self.told, 0.0) if self.told else 0.0

    @property
    def tells(self) -> bool:
        return self.p_value < SIGNIFICANT and self.told >= LEAST_TOLD

    @property
    def is_absorbed(self) -> bool:
        """A model may use a column poorly, so less will do where the column all but completes the score."""
        return self.tells and self.absorbed >= (0.5 if self.is_input and self.beside >= 0.8 else 0.75)

    @property
    def is_input(self) -> bool:
        """An input explains more of the score once the other inputs are held fixed."""
        is_needed = self.alone < COPY and self.own >= REPLACEABLE * self.alone
        return is_needed and self.beside - self.alone >= 0.1 * (1 - self.alone)

    @property
    def completes(self) -> bool:
        """An input that leaves little of the score unexplained."""
        return self.p_value < SIGNIFICANT and self.is_input and self.beside >= 0.8

    @property
    def is_derived(self) -> bool:
        """What is set from the score, such as a price, explains less."""
        return self.own < LEAST_OWN * self.alone and not self.is_input
