"""The names of the methods that extend the macro factors."""

from mrm.units import capitalised

_METHODS = {
    "ou1": "first-order Ornstein-Uhlenbeck",
    "ou2": "second-order Ornstein-Uhlenbeck",
    "lstm": "LSTM",
    "flat": "flat path",
    "scenario": "scenarios of the day",
    "realised": "realised macro",
    "naive": "last year's loss rate",
    "supplied": "supplied forecasts",
}
_SOURCES = {"flat": "the flat macro path", "supplied": "the supplied forecasts"}


def method_name(method: str) -> str:
    return _METHODS.get(method, method)


def source_name(method: str) -> str:
    """What a headline forecast was made with."""
    return _SOURCES.get(method) or f"the {method_name(method)} macro path"


def heading(name: str) -> str:
    """A method or scenario as it stands in a table or a legend."""
    return capitalised(method_name(name).replace("_", " "))
