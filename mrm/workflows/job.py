"""What a caller asks for: a plan, and whatever replaces its data or its model."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from mrm.data.scale_file import with_scale_from
from mrm.errors import InputError, suggest
from mrm.evidence import SAMPLE_NAMES
from mrm.plan import Plan, PlanSource, load_plan
from mrm.plan.contract import Contract, load_contract
from mrm.plan.master_scale import names_a_file
from mrm.plan.models import ModelSpec


@dataclass(frozen=True, eq=False)
class Job:
    """`data` and `model` are the caller's own objects, or None to follow the plan.

    `resources` holds the workers and the copies of models, until the job is done.
    """

    plan: Plan
    data: Any = None
    model: Any = None
    tracking: bool = True
    trust_model: bool = False
    refuse_breaches: bool = False
    resources: ExitStack = field(default_factory=ExitStack)

    def given(self) -> dict[str | None, Any]:
        """The data as the caller or the plan wrote it, by sample."""
        plan = self.plan
        given: Any = plan.data if self.data is None else self.data
        if given is None:
            raise InputError(
                "The key 'data' is missing.", "Name the data file, or pass the data.", plan.source
            )
        by_sample: dict[str | None, Any] = dict(given) if isinstance(given, Mapping) else {None: given}
        for name in by_sample:
            if name is not None and name not in SAMPLE_NAMES:
                raise InputError(f"There is no sample '{name}'.", suggest(name, SAMPLE_NAMES), "data")
        return by_sample

    def sources(self) -> dict[str | None, Any]:
        """A path or a frame for each named sample, or one under None that is still to be split."""
        if self.data is None:
            return {name: self.plan.locate(path) for name, path in self.given().items()}
        return {name: Path(it) if isinstance(it, str | PathLike) else it for name, it in self.given().items()}

    def contract(self) -> Contract | None:
        return load_contract(self.plan.locate(self.plan.contract)) if self.plan.contract else None


def new_job(source: PlanSource, data: Any = None, model: Any = None, **options: Any) -> Job:
    plan = load_plan(source)
    if names_a_file(plan.master_scale):
        plan = with_scale_from(str(plan.master_scale), plan)
    replaced: dict[str, Any] = {"train": None, "params": {}, "uri": None, "file": None}
    if isinstance(model, str | PathLike):
        spec, key = plan.model or ModelSpec(), "uri" if Path(model).is_dir() else "file"
        plan = plan.model_copy(
            update={"model": spec.model_copy(update=replaced | {key: str(Path(model).resolve())})}
        )
        model = None
    elif model is not None and plan.model:  # a given model is never refitted
        plan = plan.model_copy(update={"model": plan.model.model_copy(update=replaced | {"python": None})})
    elif plan.model and not plan.model.has_source:
        remedy = "Give one of 'train', 'uri', 'file' and 'score', or pass the model in from Python."
        raise InputError("The key 'model' does not say which model.", remedy, plan.source)
    return Job(plan, data, model, **options)
