"""Stretches of periods that hold far fewer rows than their neighbours, or than another count, imply."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from mrm.stats.design import Floats
from mrm.stats.separation import Flags

SIGNIFICANT = 1e-7
_THINNED, _HALVED, _LARGE = 0.3, 0.53, 0.08
_EDGE, _NEIGHBOURS = 0.6, 3


class Gap(NamedTuple):
    """From the period `first` to before `end`."""

    first: int
    end: int
    found: float
    expected: float
    p_value: float


def chance_of_so_few(found: float, elsewhere: float, share: float) -> float:
    """That at most `found` of all the rows fall where each does with the chance `share`."""
    return float(betainc(elsewhere, found + 1, 1 - share)) if elsewhere > 0 and share < 1 else 1.0


def dips(counts: Floats) -> Iterator[Gap]:
    """Stretches that fall sharply below the periods on both sides, or before the end."""
    roughness = 1.5 * float(np.median(np.abs(np.diff(np.log(counts + 1))))) if len(counts) > 4 else np.inf
    before = np.array([np.median(counts[max(k - _NEIGHBOURS, 0) : k or 1]) for k in range(len(counts))])
    resumed = 2
    for first in np.flatnonzero(counts < _EDGE * np.minimum(before, np.roll(counts, 1))).tolist():
        if first < resumed:
            continue
        # A growing book may pass its old level while it is still thinned, so the end is a sharp rise too.
        ends = (
            end
            for end in range(first + 1, len(counts))
            if counts[end] >= _EDGE * before[first] / 2
            and _EDGE * counts[end] > np.median(counts[max(end - _NEIGHBOURS, first) : end])
        )
        gap = _dip(counts, first, next(ends, len(counts)), float(before[first]))
        if gap is None:
            continue
        if not gap.found or np.log(gap.expected / gap.found) > (2 + 2 / (gap.end - first)) * roughness:
            yield gap
            resumed = gap.end + 1


def _dip(counts: Floats, first: int, end: int, before: float) -> Gap | None:
    after = float(np.median(counts[end : end + _NEIGHBOURS])) if end < len(counts) else before
    usual, width = min(np.sqrt(before * after), 1.5 * min(before, after)), end - first
    # A long stretch is set against as long a one, so that a thin book can show it too.
    reach, found = max(width, _NEIGHBOURS), float(counts[first:end].sum())
    around = np.append(counts[max(first - reach, 0) : first], counts[end:][:reach])
    p_value = chance_of_so_few(found, min(around.sum(), usual * len(around)), width / (width + len(around)))
    # Lending does halve for a while, so that counts only where much of the sample is at stake.
    is_large = usual * width - found >= _LARGE * counts.sum()
    is_thin = found <= (_HALVED if is_large else _THINNED) * usual * width and p_value < SIGNIFICANT
    is_stray = end == len(counts) and (found < 0.03 * usual * width or width > len(counts) / 4)
    return Gap(first, end, found, usual * width, p_value) if is_thin and not is_stray else None


def holes(counts: Floats) -> Iterator[Gap]:
    """Empty stretches between periods that are too full for that to be luck."""
    for first, end in runs(counts == 0):
        usual = float(min(counts[first - 1], counts[end])) if first and end < len(counts) else 0.0
        if (p_value := chance_of_so_few(0, 2 * usual, (end - first) / (end - first + 2))) < SIGNIFICANT:
            yield Gap(first, end, 0.0, usual * (end - first), p_value)


def is_season(counts: Floats, gap: Gap, year: int) -> bool:
    """Whether other years, of `year` periods each, dip at the same time."""
    width, depths = gap.end - gap.first, []
    for first in range(gap.first % year, len(counts) - width + 1, year) if width < year else ():
        around = np.append(counts[max(first - 2, 0) : first], counts[first + width :][:2])
        if first != gap.first and around.any():
            depths.append(counts[first : first + width].mean() / around.mean())
    return bool(depths) and bool(np.median(depths) < 0.65)


def shortfalls(counts: Floats, others: Floats, most: float) -> Iterator[Gap]:
    """Stretches in which `counts` are at `most` this share of their usual proportion to `others`."""
    if not (shared := (counts > 0) & (others > 0)).any():
        return
    # Weighted by the counts themselves, so that the periods that lack them do not set the proportion.
    ratios = np.repeat(
        counts[shared] / others[shared], np.ceil(99 * counts[shared] / counts.max()).astype(int)
    )
    low = counts <= np.sqrt(most) * float(np.median(ratios)) * others
    for first, end in runs(low):
        near = np.zeros(len(counts), dtype=bool)
        near[max(first - max(end - first, _NEIGHBOURS), 0) : end + max(end - first, _NEIGHBOURS)] = True
        near[first:end] = False
        found, inside, outside = counts[first:end].sum(), others[first:end].sum(), others[near].sum()
        if inside and outside:
            expected = inside * counts[near].sum() / outside
            p_value = _chance_of_both(found, inside, counts[near].sum(), outside)
            if found <= most * expected and p_value < SIGNIFICANT:
                yield Gap(first, end, float(found), float(expected), p_value)


def _chance_of_both(found: float, inside: float, elsewhere: float, outside: float) -> float:
    """Either count may be the small one."""
    rows = found + inside + elsewhere + outside
    return max(
        chance_of_so_few(found, elsewhere, (found + inside) / rows),
        chance_of_so_few(found, inside, (found + elsewhere) / rows),
    )


def runs(flags: Flags) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(np.concatenate([[0], flags, [0]]))).tolist()
    return list(zip(edges[0::2], edges[1::2], strict=True))
