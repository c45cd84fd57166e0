"""The spellings of yes and no, in lower case.

Each reader takes only the pairs that are safe where it reads. A wider choice would change results: `y` and
`n` may be levels of a model's input, and `t` or `j` a grade.
"""

_NO_FOR = {"1": "0", "true": "false", "yes": "no", "y": "n", "wahr": "falsch", "vrai": "faux", "on": "off"}


def _pairs(*yeses: str) -> dict[str, bool]:
    return dict.fromkeys(yeses, True) | {_NO_FOR[yes]: False for yes in yeses}


FLAGS = _pairs("1", "true", "yes", "y")
"""In a column that the plan or the contract calls a flag."""

BOOLEANS = _pairs("true", "wahr", "vrai")
"""As programs and spreadsheets write a boolean. Only these make a flag of a column that nobody described."""

MODEL_FLAGS = FLAGS | BOOLEANS
"""In an input that a model takes as a flag, and among a model's classes."""

SETTINGS = _pairs("yes", "on")
"""In YAML, besides true and false."""

YES = frozenset(word for word, is_yes in FLAGS.items() if is_yes)
LIKELY_YES = YES | {"j", "ja", "oui", "si", "t"}
"""Enough for a guess that the user will read, and for nothing else."""


def is_flag_pair(words: set[str]) -> bool:
    """Whether these are one of `FLAGS` and its opposite."""
    return any(words == {yes, _NO_FOR[yes]} for yes in YES)
