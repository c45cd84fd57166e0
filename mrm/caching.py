"""Work that is done once an audit, however many checks ask for it."""

import inspect
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast


class HasCache(Protocol):
    @property
    def cache(self) -> dict[Hashable, Any]: ...


T = TypeVar("T")
P = ParamSpec("P")
Holder = TypeVar("Holder", bound=HasCache)


def once(function: Callable[Concatenate[Holder, P], T]) -> Callable[Concatenate[Holder, P], T]:
    """Keeps each result in the first argument's `cache`. A failure too, since it may have taken as long.

    The function is itself the key to its results, so no two can clash and each keeps its type.
    """
    signature = inspect.signature(function)

    @wraps(function)
    def cached(holder: Holder, /, *arguments: P.args, **named: P.kwargs) -> T:
        call = signature.bind(holder, *arguments, **named)
        call.apply_defaults()
        key = (function, *call.arguments.values())
        if key not in holder.cache:
            try:
                holder.cache[key] = function(holder, *arguments, **named)
            except Exception as error:
                holder.cache[key] = error
        if isinstance(found := holder.cache[key], Exception):
            raise found
        return cast(T, found)

    return cached
