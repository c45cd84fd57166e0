"""Whether the mix of LGD or CCF estimates has moved."""

from mrm.checks.stability.segment_mix import SegmentMix
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences
from mrm.units import show


@presents("stability.segment_psi")
def segment_psi(found: Found[SegmentMix]) -> Words:
    figures, index = found.figures, show(found.value)
    note = sentences(
        f"The index is {index}. The segment '{figures.adds_most}' adds most to it.",
        figures.one_sided_bins and f"Segments that are empty on one side only: {figures.one_sided_bins}.",
    )
    return Words(f"The PSI of the estimates over the ECB's twelve segments is {index}.", note)
