"""Names that stand for an event before the loan as often as for its outcome."""

from collections.abc import Sequence

from mrm.data.vocabulary import ARREARS, BUREAU, DEFAULT, ESTIMATE, PAST, says
from mrm.workflows.init.association import Ranking, ranking
from mrm.workflows.init.columns import Column
from mrm.workflows.init.events import DAYS_IN_DEFAULT, Outcome, Readings, sense

_ON_RECORD = rf"bankrupt\w*|insolven\w+|foreclos\w+|(?:has|any)(?: \w+)? (?:{DEFAULT})"
_LEAST_POWER = 0.6
_RAREST = 0.01


def may_be_earlier(column: Column) -> bool:
    """Whether the column is taken for an outcome only by a word that a bureau's report has too."""
    return column.says(_ON_RECORD) or (
        not sense(column.name)
        and {says(level, _ON_RECORD) for level in column.levels if sense(level) > 0} == {True}
    )


def is_worst_arrears(column: Column) -> bool:
    """The most days past due over some period, which the name does not put in the past."""
    is_named = column.says("max|maximum|worst|highest|peak") and column.says(ARREARS)
    is_earlier = column.says(f"{PAST}|last|l \\d+ m|{ESTIMATE}|amt|amount|balance|bal")
    if not is_named or is_earlier or column.has_decimals or not column.lies_within(-9, 9999):
        return False
    is_mostly_filled = column.filled > len(column.cells) / 2
    return is_mostly_filled and 0 < float((column.known >= DAYS_IN_DEFAULT).mean()) < 0.6


def is_predicted(outcome: Outcome, columns: Sequence[Column]) -> bool:
    """Whether the file's figures bear on the flag, as they would on its outcome."""
    return _best_ranking(outcome, columns).least_power >= _LEAST_POWER


def flags_as_likely(
    others: Sequence[Readings], outcome: Outcome, columns: Sequence[Column]
) -> list[Readings]:
    """The flags on which the file's figures surely bear, and about as much as on this outcome or more."""
    least = _best_ranking(outcome, columns).least_power
    found = {}
    for readings in others:
        column = readings.likeliest.column
        is_flag = column.distinct == 2 and (not column.is_number or column.lies_within(0, 2))
        if is_flag and min(column.levels.values()) >= _RAREST * len(column.cells) and not column.says(PAST):
            best = _best_ranking(readings.likeliest, columns)
            if best.direction and best.power >= least:
                found[readings] = best.power
    return sorted(found, key=lambda readings: -found[readings])


def _best_ranking(outcome: Outcome, columns: Sequence[Column]) -> Ranking:
    """A bureau's figures follow its own records, and so prove nothing."""
    figures = [c for c in columns if c.is_number and c.distinct > 2 and not c.says(BUREAU)]
    found = (ranking(column.values, outcome.values) for column in figures)
    return max(found, key=lambda it: it.least_power, default=Ranking())
