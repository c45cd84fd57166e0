"""The bank's scores against those that its points table gives."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

import numpy as np

from mrm.checks.common.points import points_of, rounding_of
from mrm.checks.figures import Columns, Figure, Figures
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import audit_check
from mrm.checks.scorecard.binned import Binned, binned, card_of
from mrm.checks.scorecard.discrepancies import Discrepancy, Kind, cells_of, discrepancies, shares_of_variance
from mrm.checks.subject import Subject
from mrm.data.sample import MOST_DRAWN_ROWS, Sample
from mrm.data.values import as_floats
from mrm.errors import NotApplicable, NotComputable
from mrm.stats.design import Floats

MATERIAL = 0.1
_EXACT = 1e-4  # a score may have been kept in single precision
_MOST_ROWS_NAMED, _FEWEST_TO_FIT, _TELLING_SHARE = 5, 200, 0.15


class Difference(Figures):
    kind: Annotated[Kind, Figure("kind of difference")]
    characteristic: Annotated[str | None, Figure("characteristic")]
    bin: Annotated[str | None, Figure("bin")]
    values: Annotated[tuple[str, str] | None, Figure("lowest and highest value concerned")]
    scored_as: Annotated[str | None, Figure("bin whose points they got")]
    points: Annotated[float, Figure("points on file less the table's", "measurement")]
    rows: Annotated[int, Figure("rows", "count")]


class Replication(Figures):
    score: Annotated[str, Figure("column of scores")]
    differing: Annotated[int, Figure("rows that differ", "count")]
    first_rows: Annotated[list[int], Figure("first rows that differ", "count")]
    largest: Annotated[float, Figure("largest difference", "measurement")]
    material: Annotated[float, Figure("share that differs materially", "percent")]
    by_characteristic: Annotated[dict[str, int], Figure("rows that each characteristic explains", "count")]
    differences: Annotated[list[Difference], Figure("differences found")]
    edges_rounded: Annotated[bool, Figure("every moved edge lies within the table's rounding")]
    points_rounded: Annotated[bool, Figure("the scores add up whole points")]
    unexplained: Annotated[int, Figure("rows left unexplained", "count")]
    goes_with: Annotated[
        dict[str, float], Figure("share of the rest's variance by characteristic", "percent")
    ]
    not_compared: Annotated[int, Figure("rows not compared", "count")]
    columns: Columns


@audit_check(
    "scorecard.replication",
    title="Replication of the bank's scores",
    purpose="The scorecard that was approved must be the one that scores the applicants.",
    unit="percent",
    source="CRR Article 174(b)",
    order=20,
)
def replication(subject: Subject) -> Iterator[Measure[Replication]]:
    """The share of rows whose score on file differs from the table's by more than the file's rounding. A
    difference is material above a tenth of the scores' standard deviation. The differences are then explained
    step by step: each step takes the change to the base points, to one bin's points, to an edge or to the
    points of one value that reconciles most rows. What is left is regressed on the bins, to show with which
    characteristics it goes."""
    card_of(subject)
    spec = subject.champion.spec
    if spec is None or not spec.score:
        raise NotApplicable("The plan names no 'score' column to replicate.")
    for sample in subject.samples.values():
        yield attempt(_replicated, subject, sample, str(spec.score), sample=sample.name)


def _replicated(subject: Subject, sample: Sample, column: str) -> Measure[Replication]:
    card, rows = card_of(subject), binned(subject, sample, MOST_DRAWN_ROWS)
    recorded, computed = as_floats(rows.draw.frame[column]), points_of(subject.champion, rows.draw)
    both = rows.has_every_bin & ~np.isnan(recorded + computed)
    if not both.any():
        raise NotComputable(f"No row has both a score from the table and one in column '{column}'.")
    recorded, computed = recorded[both], computed[both]
    if np.all((recorded >= 0) & (recorded <= 1)) and np.ptp(computed) > 1:
        raise NotApplicable(f"Column '{column}' holds PDs, and not points.")
    tolerance, gaps = max(float(rounding_of(recorded).min()), _EXACT), recorded - computed
    differs = np.abs(gaps) > tolerance
    whole = recorded - _in_whole_points(rows)[both]
    is_rounded = not np.any(recorded % 1) and np.sum(np.abs(whole) > tolerance) < differs.sum() / 2
    places = {name: place[both] for name, place in rows.places.items()}
    cells = [
        cell
        for each in card.characteristics * bool(differs.any())
        for cell in cells_of(each, rows.inputs[each.name][both], places[each.name])
    ]
    found, left = discrepancies(whole if is_rounded else gaps, cells, tolerance)
    differences, unexplained = [_described(each) for each in found], int(np.sum(np.abs(left) > tolerance))
    explained = Counter[str]()
    for each in differences:
        explained.update({each.characteristic: each.rows} if each.characteristic else {})
    shares = shares_of_variance(left, places) if unexplained >= _FEWEST_TO_FIT else {}
    goes_with = {
        x: shares[x] for x in sorted(shares, key=lambda x: -shares[x]) if shares[x] >= _TELLING_SHARE
    }
    reach = max((_reach(each) for each in found if each.kind == "edge"), default=0.0)
    figures = Replication(
        score=column,
        differing=int(differs.sum()),
        first_rows=rows.draw.frame.index[both][differs][:_MOST_ROWS_NAMED].tolist(),
        largest=float(np.abs(gaps[differs]).max(initial=0)),
        material=float(np.mean(np.abs(gaps) > tolerance + MATERIAL * computed.std())),
        by_characteristic=dict(explained.most_common()),
        differences=differences,
        edges_rounded=0 < reach <= 0.5001,  # values right on an edge show only which side is closed
        points_rounded=bool(is_rounded),
        unexplained=unexplained,
        goes_with=goes_with,
        not_compared=int(np.sum(~both)),
        columns=[*dict.fromkeys([*dict(explained.most_common()), *goes_with]), column] * bool(differs.any()),
    )
    return Measure(float(differs.mean()), n=len(gaps), figures=figures, basis=rows.draw.basis)


def _in_whole_points(rows: Binned) -> Floats:
    return np.asarray(
        round(rows.card.base) + sum(np.floor(rows.points(name) + 0.5) for name in rows.card.names)
    )


def _described(found: Discrepancy) -> Difference:
    cell, points = found.cell, round(found.points, 4)
    if cell is None:
        return Difference(found.kind, None, None, None, None, points, len(found.rows))
    bins = cell.characteristic.bins
    low, high = (_in_words(cell.values[at]) for at in found.span)
    return Difference(
        found.kind,
        cell.characteristic.name,
        bins[cell.place].label,
        None if found.kind == "bin" else (low, high),
        None if found.scored_as is None else bins[found.scored_as].label,
        points,
        len(found.rows),
    )


def _in_words(value: float | str) -> str:
    return value if isinstance(value, str) else "missing" if np.isnan(value) else f"{value:.12g}"


def _reach(found: Discrepancy) -> float:
    """How far the values lie from the edge, in units of the last decimal that the table's edges have."""
    assert found.cell
    bins = found.cell.characteristic.bins
    edges = np.array([end for each in bins for it in each.intervals for end in (it.low, it.high)])
    edges = edges[np.isfinite(edges)]
    decimals = -min(int(Decimal(f"{edge:.12g}").normalize().as_tuple().exponent) for edge in edges)
    reach = max(float(np.abs(edges - float(found.cell.values[at])).min()) for at in found.span)
    return reach * 10.0 ** max(decimals, 0)
