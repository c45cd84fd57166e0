"""From an object, a file or an MLflow folder to an adapter, and what is known of where it came from."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mrm.errors import InputError, suggest
from mrm.io.credentials import without_credentials
from mrm.io.json_files import file_sha256
from mrm.plan import Plan
from mrm.plan.models import BUILD, ModelSpec
from mrm.scoring.adapters.base import Adapter, Facts, Provenance, needs_trust
from mrm.scoring.adapters.mlflow_model import FLAVOURS, with_signature
from mrm.scoring.adapters.pickled import Pickled
from mrm.scoring.adapters.registry import adapter_for, reader_of
from mrm.scoring.adapters.saved import Saved, Unloadable, open_saved, versions_here
from mrm.scoring.adapters.skops_file import Skops
from mrm.scoring.points_table.bins import Doubt
from mrm.scoring.points_table.reading import read_points_table
from mrm.scoring.versions import (
    MODELLING_LIBRARIES,
    OWN_ENVIRONMENT,
    requirements_in,
    requirements_of,
    saved_with,
    version_advice,
    without_mlflow,
)
from mrm.scoring.worker.client import Order, Worker
from mrm.scoring.worker.environments import built_environment, interpreter_at

if TYPE_CHECKING:
    from mrm.tracking.loading import LoggedModel

_OF_DAMAGE = ("EOFError", "JSONDecodeError", "UnpicklingError", "BadZipFile", "ParseError", "DecodeError")


@dataclass(frozen=True, eq=False)
class Loaded:
    """`lineage` holds fields of a `ModelRecord`, and `metadata` that of an MLflow model.

    `doubts` are those on the characteristics of a points table.
    """

    adapter: Adapter
    facts: Facts
    provenance: Provenance
    lineage: dict[str, Any]
    metadata: dict[str, Any] = field(default_factory=dict)
    doubts: dict[str, Doubt] = field(default_factory=dict)


def from_object(model: Any, spec: ModelSpec | None) -> Loaded:
    try:
        adapter = adapter_for(model)
        facts = _facts(adapter, spec)
    except InputError as error:
        raise InputError(error.cause, error.remedy, "model") from None
    provenance = Provenance(scored_with=versions_here([*filter(None, [facts.library])]))
    return Loaded(adapter, facts, provenance, {"origin": "in_memory"})


def from_file(path: Path, spec: ModelSpec, plan: Plan, trust: bool) -> Loaded:
    if path.is_dir():
        raise InputError("This is a folder, not a model's file.", "Name an MLflow folder with 'uri'.", path)
    if not path.is_file():
        hint = suggest(path.name, [it.name for it in path.parent.glob("*")])
        raise InputError(
            "There is no such model file.", hint if hint.endswith("?") else "Correct its path.", path
        )
    lineage = {"origin": "file", "file": path.name, "sha256": file_sha256(path)}
    if _may_be_a_table(path) and (table := read_points_table(path, spec.sheet, plan.read)):
        loaded = from_object(table.card, spec)
        loaded.facts.remarks += table.remarks
        return replace(loaded, lineage=lineage, doubts=table.doubts)
    requirements = requirements_of(path) if spec.python == BUILD else []
    saved = Saved(str(path.resolve()), (str(path.resolve().parent),))
    adapter, facts, provenance = _opened(saved, Provenance(), requirements, spec, plan, trust, path)
    return Loaded(adapter, facts, provenance, lineage)


def _may_be_a_table(path: Path) -> bool:
    """A workbook starts as a file of skops does, and packed text as a packed pickle."""
    try:
        return reader_of(path) in (Skops, Pickled)
    except InputError:
        return True


def from_mlflow(logged: "LoggedModel", spec: ModelSpec | None, plan: Plan, trust: bool) -> Loaded:
    """A known flavour is opened by its file, since its pyfunc may give only labels."""
    folder, flavours, uri = logged.folder, logged.flavours, logged.lineage["uri"]
    name = next((name for name in FLAVOURS if name in flavours), None)
    flavour = flavours.get(name or "", {})
    if not trust and (
        flavour.get("code") or name != "sklearn" or flavour.get("serialization_format") != "skops"
    ):
        error = needs_trust(
            f"it is not a scikit-learn model saved by skops (its flavours: {', '.join(sorted(flavours))})"
        )
        raise InputError(error.cause, error.remedy, uri)
    file = flavour.get("pickled_model") or flavour.get("data")
    code = (str(folder / Path(flavour["code"]).name),) if flavour.get("code") else ()
    saved = Saved(str(folder / Path(file).name), code) if file else Saved(str(folder))
    requirements = requirements_in(folder / "requirements.txt")
    known = Provenance(saved_with(flavours, requirements))
    if not file:  # what a pyfunc holds is hidden, so any of its libraries may have been pickled
        known.fragile = [library for library in MODELLING_LIBRARIES if library in known.saved_with]
    elif "mrm_family" not in logged.metadata:
        requirements = without_mlflow(requirements, str(name), known.saved_with)
    adapter, facts, provenance = _opened(saved, known, requirements, spec, plan, trust, uri)
    provenance.own_code.clear()  # it lies in the folder, so the digest covers it
    lineage = {**logged.lineage, "origin": "logged"}
    return Loaded(adapter, with_signature(facts, logged.signature), provenance, lineage, logged.metadata)


def _opened(
    saved: Saved,
    known: Provenance,
    requirements: list[str],
    spec: ModelSpec | None,
    plan: Plan,
    trust: bool,
    source: object,
) -> tuple[Adapter, Facts, Provenance]:
    """`known` is what the model's papers say of it. What its files show is added."""
    found, worker = Provenance(), None

    def provenance(*more: str | None) -> Provenance:
        own = worker.ask("provenance") if worker else found
        fragile = sorted({*known.fragile, *own.fragile})
        libraries = [*fragile, *filter(None, more)]
        versions = worker.ask("versions", libraries) if worker else versions_here(libraries)
        return Provenance(own.saved_with | known.saved_with, versions, fragile, list(own.own_code))

    try:
        python = _interpreter(spec, plan, requirements, known.saved_with.get("python"), trust)
        if python or (Path(saved.path).is_file() and reader_of(Path(saved.path)).runs_apart):
            worker = Worker(Order(python, saved, trust))
        adapter = worker or open_saved(saved, trust, found)
        facts = _facts(adapter, spec)
        return adapter, facts, provenance(facts.library)
    except InputError as error:
        raise InputError(error.cause, error.remedy, error.source or source) from None
    except Exception as error:
        # It may not have got as far as showing what it is made of.
        known.fragile += [library for library in known.saved_with if library != "python"]
        problem = str(error) if isinstance(error, Unloadable) else f"{type(error).__name__}: {error}"
        cause = without_credentials(
            f"The model cannot be loaded: {' '.join(problem.split())[:300].rstrip('.:')}."
        )
        raise InputError(
            cause, _loading_advice(problem, provenance(), bool(spec and spec.python)), source
        ) from None


def _loading_advice(problem: str, provenance: Provenance, has_python: bool) -> str:
    if "'__main__'" in problem:
        return "Its class was defined in a script or notebook. Have its author save it with cloudpickle."
    if problem.startswith(_OF_DAMAGE):
        return "Its file is damaged or cut short: copy or save it again."
    if has_python:
        return "Check that the interpreter under 'python' has the libraries that the model was saved with."
    general = f"Its file may be damaged, or it may need other libraries. {OWN_ENVIRONMENT}"
    return version_advice(provenance) or general


def _interpreter(
    spec: ModelSpec | None, plan: Plan, requirements: list[str], version: str | None, trust: bool
) -> str | None:
    if not spec or not spec.python:
        return None
    if not trust:
        raise needs_trust("'python' starts another program for it")
    if spec.python == BUILD:
        return built_environment(requirements, version)
    return interpreter_at(plan.locate(spec.python))


def _facts(adapter: Adapter, spec: ModelSpec | None) -> Facts:
    if spec and spec.trees:
        adapter.use_best_trees(spec.trees == "best")
    return adapter.facts()
