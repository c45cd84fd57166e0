"""Lines of totals and subtotals in a table of counts, told by their labels or by their values."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from mrm.data.files.layout import total_label
from mrm.errors import InputError
from mrm.stats.design import Floats
from mrm.stats.separation import Flags

CERTAIN, LIKELY = 1e-5, 1e-3
_MOST_LEVELS, _WORTH_A_LOOK = 60, 0.05


def is_total_word(text: object) -> bool:
    return bool(total_label(str(text))) or str(text).strip().casefold() in ("all", "overall")


def names_a_total(column: pd.Series) -> pd.Series:
    return column.isin([level for level in column.dropna().unique() if is_total_word(level)])


def labelled_totals(keys: pd.DataFrame, sizes: Floats, source: str) -> np.ndarray:
    """Lines with Total, All or a gap for a label, whose counts are the sums of the lines that they span."""
    is_total = np.zeros(len(keys), dtype=bool)
    if keys.columns.empty:
        return is_total
    named = keys.apply(names_a_total)
    named &= ~named.all()
    spans = (named | keys.isna()).to_numpy()
    for pattern in np.unique(spans[spans.any(axis=1)], axis=0):
        own, fixed = (spans == pattern).all(axis=1), list(keys.columns[~pattern])
        group = keys.groupby(fixed, dropna=False).ngroup().to_numpy() if fixed else np.zeros(len(keys), int)
        is_part = ~named.any(axis=1).to_numpy() & ~is_total & ~own
        stated, parts = (np.bincount(group, sizes * which)[group] for which in (own, is_part))
        if (stated == parts)[own].all():
            is_total |= own
    # Average may be a grade, but a Total that is not the sum of its parts is a fault of the table.
    for name in keys:
        says_total = keys[name].astype(str).str.fullmatch(r"(?i)(?:grand |sub-?)?totals?", na=False)
        if (wrong := keys.index[says_total & named[name] & ~is_total]).size:
            cause = f"Row {wrong[0]} says Total in '{name}', but the totals are not the lines' sums."
            raise InputError(cause, "Correct the counts, or remove the lines of totals.", source)
    return is_total


def sums_of_others(labels: pd.DataFrame, keys: Sequence[str], counts: Floats) -> Floats:
    """For each line, the chance that luck alone makes its label's counts the sums of other labels'; else 1.

    `counts` has a column for the obligors, and one for any defaults. The sums must hold in every group of
    `keys` that has the label.
    """
    chances = np.ones(len(labels))
    codes = pd.DataFrame({name: pd.factorize(labels[name], use_na_sentinel=False)[0] for name in labels})
    for name in codes:
        level, levels = codes[name].to_numpy(), int(codes[name].max()) + 1
        found: dict[int, float] = {}
        for own in np.argsort(np.bincount(level, counts[:, 0]))[2:] if levels <= _MOST_LEVELS else ():
            is_own, is_part = level == own, ~np.isin(level, [own, *found])
            # A grand total has a label of its own in the other columns too.
            by = [it for it in keys if codes[it][is_own].isin(codes[it][is_part]).any()]
            group = codes.groupby(by).ngroup().to_numpy() if by else np.zeros(len(level), dtype=int)
            sums = np.zeros((levels, group.max() + 1, counts.shape[1]))
            np.add.at(sums, (level[is_own | is_part], group[is_own | is_part]), counts[is_own | is_part])
            if (chance := _chance_of_sum(sums[:, np.unique(group[is_own])], own)) < _WORTH_A_LOOK:
                found[own] = chance
        is_sum = np.isin(level, list(found))
        chances[is_sum] = np.minimum(chances[is_sum], np.prod(list(found.values())))
    return chances


def _chance_of_sum(sums: Floats, own: int) -> float:
    """`sums` runs by level, group and count. Round or repeated figures match easily, so count for less."""
    whole, parts = sums[own].ravel(), sums.reshape(len(sums), -1).copy()
    parts[own] = 0
    for chosen, tries in _likely_parts(parts, whole, own):
        if parts[chosen].any(axis=1).sum() > 1 and (parts[chosen].sum(axis=0) == whole).all():
            steps = np.maximum(np.gcd.reduce(sums[chosen].astype(np.int64), axis=(0, 1)), 1)
            is_shared = np.count_nonzero(sums[chosen], axis=0) > 1
            figures = np.unique(np.append((sums[own] / steps)[is_shared], 1))
            return float(np.exp(min(np.log(tries) - np.log([*figures, figures[-1]]).sum() / 2, 0)))
    return 1.0


def _likely_parts(parts: Floats, whole: Floats, own: int) -> Iterator[tuple[Flags, float]]:
    """All the others, those just above or below, or any; each with the number of such sums that are tried."""
    levels, places = len(parts), np.arange(len(parts))
    yield places != own, levels
    for edge in range(levels):
        yield (places >= min(edge, own)) & (places <= max(edge, own)) & (places != own), levels**2
    yield nnls(parts.T, whole, maxiter=100 * levels)[0] > 0.5, 2.0**levels
