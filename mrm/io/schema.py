"""The base of every plan, contract, policy and evidence record."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from mrm.errors import InputError, suggest
from mrm.io.yes_no import SETTINGS

T = TypeVar("T")
R = TypeVar("R", bound=BaseModel)


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


OneOrMany = Annotated[list[T], BeforeValidator(_as_list)]
"""A list that may be written without brackets when it has one item."""


def _as_flag(value: object) -> object:
    return SETTINGS.get(value.lower(), value) if isinstance(value, str) else value


YesOrNo = BeforeValidator(_as_flag)
"""For a field that takes both flags and text, and in which `yes` and `no` are flags."""


class Record(BaseModel):
    """Immutable, and strict about keys: a misspelt key must never be ignored."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, protected_namespaces=(), coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known:
                    raise ValueError(f"unknown key '{key}'. {suggest(key, known, most=40)}")
        return given


def parse(record: type[R], given: object, source: object, what: str) -> R:
    """Validate `given`; `what` names the kind of file for the message, such as `plan`."""
    if not isinstance(given, Mapping):
        cause = f"The {what} is empty." if given is None else f"This is not a {what}."
        raise InputError(cause, "Write it as `key: value` lines.", source)
    version = given.get("format", 1)
    stated = record.model_fields.get("format")
    latest = max(get_args(stated.annotation) or [stated.default]) if stated else 1
    if isinstance(version, int) and version > latest:
        raise InputError(f"This {what} has format {version}, from a later mrm.", "Upgrade mrm.", source)
    try:
        return record.model_validate(dict(given))
    except ValidationError as error:
        problems = error.errors()
    for problem in problems[:8]:
        keyword = str(problem["input"]).strip().lower()
        if problem["type"] == "literal_error" and repr(keyword) in problem["ctx"]["expected"]:
            corrected = _replaced(given, problem["loc"], problem["input"], keyword)  # `kind: PD`
            if corrected != given:
                return parse(record, corrected, source, what)
    # Where a value suits no branch of a union, the deepest complaint is about the branch that was meant.
    depths = [len(_keys(problem)) for problem in problems[:50]]
    meant = [
        problem
        for problem, depth in zip(problems, depths, strict=False)
        if not any(
            len(keys := _keys(other)) > depth and keys[:depth] == _keys(problem) for other in problems[:50]
        )
    ]
    raise InputError(" ".join(dict.fromkeys(map(_describe, meant[:8]))), f"Correct the {what}.", source)


def _replaced(given: Any, location: tuple[int | str, ...], old: object, new: str) -> Any:
    if not location:
        return new if given == old else given
    key, rest = location[0], location[1:]
    if isinstance(given, Mapping) and key in given:
        return {**given, key: _replaced(given[key], rest, old, new)}
    if isinstance(given, list) and isinstance(key, int):
        return [_replaced(item, rest, old, new) if place == key else item for place, item in enumerate(given)]
    return _replaced(given, rest, old, new)


def _keys(problem: Mapping[str, Any]) -> list[str]:
    # Pydantic adds the name of each branch of a union to the location; those mean nothing to a user.
    return [str(key) for key in problem["loc"] if "[" not in str(key) and key not in _TYPE_NAMES]


def _describe(problem: Mapping[str, Any]) -> str:
    path = ".".join(_keys(problem))
    if problem["type"] == "missing":
        return f"The key '{path}' is missing."
    if problem["input"] is None:
        return f"The key '{path}' has no value."
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] != "value_error":
        message = f"{message[0].lower()}{message[1:]}, not {str(problem['input'])[:60]!r}"
    sentence = f"In '{path}': {message}" if path else message[0].upper() + message[1:]
    return sentence if sentence.endswith((".", "?")) else sentence + "."


_TYPE_NAMES = {"str", "int", "float", "bool"}
