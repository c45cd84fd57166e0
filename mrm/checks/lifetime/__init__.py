"""Checks on a forecast of lifetime loss."""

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


def method_name(method: str) -> str:
    return _METHODS.get(method, method)


def heading(name: str) -> str:
    """A method or scenario as it stands in a table or a legend."""
    words = method_name(name).replace("_", " ")
    return words[:1].upper() + words[1:]
