"""The plan's keys for the model and its challengers."""

from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Annotated, Any, Literal, Self

from pydantic import Field, FiniteFloat, PositiveFloat, PositiveInt, model_validator

from mrm.io.schema import OneOrMany, Record, YesOrNo
from mrm.plan.fields import Column, Level
from mrm.points.scaling import Scaling

CHAMPION = "champion"
BUILD = "build"
SCORECARD = "scorecard"
InputWay = Literal[
    "stored",
    "parsed",
    "text",
    "text_or_missing",
    "number",
    "number_or_missing",
    "percent",
    "fraction",
    "flag",
    "date",
    "category",
]
_NO_SOURCE = "give one of 'train', 'uri', 'file' and 'score'"


class ScalingKeys(Record):
    """`points` mean `odds` good to one bad, and `pdo` more points double the odds."""

    points: FiniteFloat
    odds: FiniteFloat = Field(gt=0)
    pdo: FiniteFloat

    @model_validator(mode="after")
    def _odds_can_double(self) -> Self:
        if not self.pdo:
            raise ValueError("'pdo' is the number of points that double the odds, and cannot be 0")
        return self


class ModelSpec(Record):
    """One model: trained by mrm, logged in MLflow, saved in a file, or present only as a column of scores."""

    name: str | None = None
    train: str | None = None
    params: dict[str, Annotated[Any, YesOrNo]] = Field(default_factory=dict)
    uri: str | None = None
    file: str | None = None
    sheet: Annotated[str | None, Field(coerce_numbers_to_str=True)] = None
    python: str | None = None
    score: Column | None = None
    higher_is: Literal["riskier", "safer"] | None = None
    scaling: ScalingKeys | None = None
    features: OneOrMany[Column] | None = None
    event_class: Level | None = None
    inputs: dict[str, InputWay | Annotated[list[Level], Field(min_length=1)]] = Field(default_factory=dict)
    output: str | None = None
    trees: Literal["all", "best"] | None = None
    fixed_effects: OneOrMany[Column] = Field(default_factory=list)
    per_segment: Column | None = None

    @property
    def has_source(self) -> bool:
        return bool(self.train or self.uri or self.file or self.score)

    @property
    def points_scaling(self) -> Scaling | None:
        """A scorecard that mrm trains has one even if the plan states none."""
        if self.scaling:
            return Scaling(**self.scaling.model_dump())
        return Scaling() if self.train == SCORECARD else None

    def columns(self, features: list[Any]) -> list[str]:
        """Those that a model to be trained takes. `features` are the plan's."""
        named = [*(self.features or features), *self.fixed_effects, *filter(None, [self.per_segment])]
        return list(dict.fromkeys(map(str, named)))

    @model_validator(mode="before")
    @classmethod
    def _scaling_gives_the_direction(cls, given: Any) -> Any:
        """`higher_is` makes a score a mere ranking, so beside a scaling it is checked and dropped."""
        scaling = given.get("scaling") if isinstance(given, Mapping) else None
        if not isinstance(scaling, Mapping) or given.get("higher_is") not in ("riskier", "safer"):
            return given
        if (given["higher_is"] == "riskier") != str(scaling.get("pdo")).startswith("-"):
            raise ValueError(
                f"'higher_is: {given['higher_is']}' contradicts the 'scaling'; "
                "'pdo' is positive where more points are safer, and negative where they are riskier"
            )
        return {key: value for key, value in given.items() if key != "higher_is"}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        # `score` may stand beside a given model: that is audited, and the column is compared with it.
        if (self.uri and self.file) or (self.train and (self.uri or self.file or self.score)):
            raise ValueError(_NO_SOURCE)
        if self.sheet and not self.file:
            raise ValueError("'sheet' goes with a 'file' that holds a points table")
        for key in ("python", "inputs", "output", "trees"):
            if getattr(self, key) and self.train:
                raise ValueError(f"'{key}' describes a given model; leave it out with 'train'")
        for key in ("params", "fixed_effects", "per_segment"):
            if getattr(self, key) and not self.train:
                raise ValueError(f"'{key}' goes with 'train'; a given model is never refitted")
        if self.higher_is and self.train:
            raise ValueError("'higher_is' describes a given score; leave it out with 'train'")
        if self.scaling and self.train not in (None, SCORECARD):
            raise ValueError(f"'scaling' describes points, and `train: {self.train}` gives none")
        return self


class LearningCurve(Record):
    """Refits of each trained model. `trials` and `seconds` are further budgets for `automl`."""

    shares: OneOrMany[Annotated[float, Field(gt=0, le=1)]] = Field(default=[0.1, 0.3, 1.0], min_length=1)
    repeats: PositiveInt = 3
    trials: OneOrMany[PositiveInt] = Field(default_factory=list)
    seconds: OneOrMany[PositiveFloat] = Field(default_factory=list)


class ModelKeys(Record):
    model: ModelSpec | None = None
    challengers: OneOrMany[ModelSpec] = Field(default_factory=list)
    # The direction in which the estimate of risk should move as an input rises.
    signs: dict[Column, Literal["increasing", "decreasing"]] = Field(default_factory=dict)
    learning_curve: LearningCurve | None = None

    @model_validator(mode="after")
    def _challengers_have_sources(self) -> Self:
        """The champion may be passed in from Python."""
        if not all(spec.has_source for spec in self.challengers):
            raise ValueError(f"for each of the 'challengers', {_NO_SOURCE}")
        return self

    def model_specs(self) -> dict[str, ModelSpec]:
        """The models by the names that they have in evidence, the champion first."""
        specs = {CHAMPION: self.model} if self.model else {}
        for spec in self.challengers:
            file = spec.file and PureWindowsPath(spec.file).stem  # which takes either kind of slash
            base = spec.name or spec.train or spec.score or file or str(spec.uri).removeprefix("models:/")
            name, number = str(base), 1
            while name in specs or name == CHAMPION:
                number += 1
                name = f"{base}_{number}"
            specs[name] = spec
        return specs
