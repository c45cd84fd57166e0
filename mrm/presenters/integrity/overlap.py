"""Whether the samples are separate."""

from mrm.checks.integrity.overlap import EarlyRows, SharedBorrowers, SharedRows
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, place, show


@presents("integrity.overlap")
def rows(found: Found[SharedRows]) -> Words:
    figures, share = found.figures, show(found.value, "percent")
    if figures.is_coarse:
        note = "The inputs are too coarse to tell a shared row from a twin by chance."
    elif figures.is_beyond_chance:
        note = (
            f"About {share} of the {place(found.sample)} is also in development: "
            f"{show(figures.matching, 'count')} of {show(found.n, 'count')} rows"
            f"{' drawn' * figures.sample_drawn} repeat the inputs and outcome of a development row"
            f"{' drawn' * figures.development_drawn}, where chance would give "
            f"{show(figures.by_chance, 'count')}."
        )
    elif figures.matching:
        note = "No more rows match a development row than chance explains."
    else:
        note = "No row is shared with development."
    return Words(
        f"About {share} of rows are also in development." if figures.is_beyond_chance else note, note
    )


@presents("integrity.overlap")
def borrowers(found: Found[SharedBorrowers]) -> Words:
    figures, share = found.figures, show(found.value, "percent")
    if not figures.matching:
        note = f"No {figures.identified} is shared with development."
        return Words(note, note)
    return Words(
        f"{share} of rows belong to {figures.identified}s that are also in development.",
        f"Development also holds {counted(figures.shared, figures.identified)} of the {place(found.sample)}"
        f"{' among those drawn' if found.basis else ''}, by {figures.columns[0]} and in the same period. "
        f"They account for {share} of its rows.",
    )


@presents("integrity.overlap")
def dates(found: Found[EarlyRows]) -> Words:
    figures, share = found.figures, show(found.value, "percent")
    if not figures.matching:
        note = "The out-of-time rows are later than development."
        return Words(note, note)
    return Words(
        f"{share} of out-of-time rows are not later than development.",
        f"{show(figures.matching, 'count')} of {show(found.n, 'count')} out-of-time rows ({share}) are not "
        f"later than development, which runs to {figures.development_end}. The first is dated "
        f"{figures.first_date}.",
    )
