"""The part of the book whose estimates fall furthest short."""

from mrm.checks.calibration.worst_part import WorstPart
from mrm.checks.common.default_level import SIGNIFICANT
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import Unit, counted, show, show_p


@presents("calibration.worst_part")
def worst_part(found: Found[WorstPart]) -> Words:
    figures, terms = found.figures, found.figures.terms
    assert found.p_value is not None
    if found.p_value >= SIGNIFICANT:
        note = (
            f"None of {counted(figures.parts, 'part')} of the book is clearly more understated than the rest."
        )
        return Words(note, note)
    name = terms.name if terms else "PD"
    unit: Unit = terms.unit if terms else "percent"
    rows = show(figures.rows, "count")
    part = {
        "segment": f"For {figures.by} {figures.label}",
        "low_estimates": f"In the {rows} rows with the lowest {name}",
        "high_estimates": f"In the {rows} rows with the highest {name}",
        "large_exposures": f"In the {rows} largest exposures",
    }[figures.part]
    means = (
        f"{part}, {f'realised {name}' if terms else 'the default rate'} is {show(figures.realised, unit)} "
        f"against {'an estimate' if terms else 'a PD'} of {show(figures.estimated, unit)}"
    )
    whole = "loss in money" if figures.part == "large_exposures" else _WHOLES[name]
    missed = f"This part's own gap is {show(found.value, 'percent')} of the sample's {whole}."
    return Words(f"{means}.", f"{means} ({show_p(found.p_value)}). {missed}")


_WHOLES = {"PD": "defaults", "LGD": "losses", "CCF": "further drawing", "EAD": "exposure at default"}
