"""Defaults that were interpolated or duplicated."""

from mrm.checks.integrity.synthetic import NoSyntheticRows, SyntheticRows
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences
from mrm.units import listed, place, show


@presents("integrity.synthetic_rows")
def no_trace(found: Found[NoSyntheticRows]) -> Words:
    headline, limit = "No trace of synthetic or duplicated defaults was found.", None
    if not found.figures.has_inputs:
        limit = "With no inputs listed, only duplicates could be sought."
    elif not found.figures.lines_tested:
        limit = (
            "Whether defaults lie between others could not be tested: it takes twenty defaults and three "
            "numeric inputs with many values."
        )
    return Words(headline, sentences(headline, limit))


@presents("integrity.synthetic_rows")
def made_up(found: Found[SyntheticRows]) -> Words:
    figures, share = found.figures, show(found.figures.share_of_defaults, "percent")
    trace = {
        "copies": "are exact copies of another default",
        "decimals": (
            f"have decimals that real values of {listed(figures.shown_by, 3)} do not have, as interpolated "
            "rows do"
        ),
        "lines": "lie on the straight line between two other defaults, as SMOTE places them",
    }[figures.trace]
    method = "copying" if figures.trace == "copies" else "interpolation"
    return Words(
        f"About {share} of defaults were made up by {method}.",
        f"About {show(figures.made_up, 'count')} defaults in the {place(found.sample)} ({share} of its "
        f"defaults, {show(found.value, 'percent')} of its rows) were made up. Of "
        f"{show(figures.examined, 'count')} defaults examined, {show(figures.marked, 'count')} {trace}, "
        f"where chance would give {show(figures.by_chance, 'count')}.",
    )
