"""The figures that show a score to know the outcome."""

from typing import Annotated, Literal

from mrm.checks.figures import Figure, Figures

Pattern = Literal[
    "near_perfect", "separated", "top_block", "in_default", "follows_outcome", "concentrated", "very_close"
]


class Block(Figures):
    rows: Annotated[int, Figure("rows with the riskiest scores", "count")]
    defaults: Annotated[int, Figure("defaults among them", "count")]
    coverage: Annotated[float, Figure("share of all defaults", "percent")]
    rate_below: Annotated[float | None, Figure("default rate of the next rows", "percent")] = None
    mean_pd: Annotated[float | None, Figure("their mean PD", "percent")] = None


class Perfection(Figures):
    pattern: Annotated[
        Pattern | None,
        Figure(
            "sign that the score knows the outcome",
            codes={
                "near_perfect": "the score ranks almost perfectly",
                "separated": "a small sample is separated perfectly",
                "top_block": "the riskiest scores are all defaults, unlike their neighbours",
                "in_default": "rows with a PD of 100% are counted as predicted",
                "follows_outcome": "the estimate nearly copies the realised value",
                "concentrated": "nearly all defaults have the riskiest scores, which need not be a leak",
                "very_close": "the estimate is unusually close, and its inputs are not listed",
            },
        ),
    ]
    block: Annotated[Block | None, Figure("rows at the top")] = None
    net_of_size: Annotated[bool, Figure("the size of the facility is taken out")] = False
    explained: Annotated[
        bool,
        Figure(
            "cause reported elsewhere",
            codes={False: "no listed input is shown to leak", True: "a leak in a listed input explains it"},
        ),
    ] = False

    @property
    def is_shown(self) -> bool:
        """The other patterns are only worth a question."""
        return self.pattern not in (None, "concentrated", "very_close")
