"""The base of every plan, contract, policy and evidence record."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from mrm.errors import InputError, suggest

T = TypeVar("T")
R = TypeVar("R", bound=BaseModel)


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


OneOrMany = Annotated[list[T], BeforeValidator(_as_list)]
"""A list that may be written without brackets when it has one item."""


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
        raise InputError(f"This is not a {what}.", "Write it as `key: value` lines.", source)
    version = given.get("format", 1)
    if isinstance(version, int) and version > 1:
        raise InputError(f"This {what} has format {version}, from a later mrm.", "Upgrade mrm.", source)
    try:
        return record.model_validate(dict(given))
    except ValidationError as error:
        problems = dict.fromkeys(_describe(problem) for problem in error.errors()[:8])
        raise InputError(" ".join(problems), f"Correct the {what}.", source) from None


def _describe(problem: Mapping[str, Any]) -> str:
    # Pydantic adds the name of each branch of a union to the location; those mean nothing to a user.
    keys = [str(key) for key in problem["loc"] if "[" not in str(key) and key not in _TYPE_NAMES]
    path = ".".join(keys)
    if problem["type"] == "missing":
        return f"The key '{path}' is missing."
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] != "value_error":
        message = f"{message[0].lower()}{message[1:]}, not {str(problem['input'])[:60]!r}"
    sentence = f"In '{path}': {message}" if path else message[0].upper() + message[1:]
    return sentence if sentence.endswith((".", "?")) else sentence + "."


_TYPE_NAMES = {"str", "int", "float", "bool"}
