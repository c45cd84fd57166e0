from pathlib import Path

import pytest

from mrm.data.reading import ReadOptions, read_table
from mrm.errors import InputError
from mrm.plan.contract import Contract
from mrm.plan.reading import ReadingKeys


@pytest.fixture
def read():
    """Reads a path or a frame, or text or bytes as a file. `keys` are the plan's `read` keys."""

    def read(content, *required, keys=None, contract=None, **options):
        if isinstance(content, str | bytes):
            Path("loans.csv").write_bytes(content.encode() if isinstance(content, str) else content)
            content = Path("loans.csv")
        plan_keys = ReadingKeys.model_validate({"read": keys or {}})
        rules = contract and Contract.model_validate({"columns": contract})
        return read_table(content, ReadOptions(required, plan_keys=plan_keys, contract=rules, **options))

    return read


@pytest.fixture
def refusal(read):
    def refusal(*arguments, **options):
        with pytest.raises(InputError) as refused:
            read(*arguments, **options)
        return str(refused.value)

    return refusal


@pytest.fixture
def cells():
    """A column's values, with None for missing."""
    return lambda table, name: (
        table.frame[name].astype(object).where(table.frame[name].notna(), None).tolist()
    )


@pytest.fixture
def said():
    """The count of the one note that holds the given words."""

    def said(table, words):
        (note,) = [note for note in table.notes if words in note.text]
        return note.count

    return said
