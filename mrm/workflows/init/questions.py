"""Choices that the data does not settle: asked on a terminal, and else left undecided in the plan."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from string import ascii_lowercase
from typing import Any

from mrm.io.yaml_files import flow
from mrm.units import listed
from mrm.workflows.init.yaml_lines import Lines, one_line


@dataclass(frozen=True)
class Choice:
    """A value for a key of the plan, and what the data shows of it."""

    value: Any
    evidence: str


@dataclass(frozen=True)
class Question:
    """The likeliest of `choices` comes first."""

    key: str
    text: str
    choices: Sequence[Choice]

    @property
    def values(self) -> list[Any]:
        return list({flow(choice.value): choice.value for choice in self.choices}.values())

    @property
    def letters(self) -> list[str]:
        """Not numbers, since the answers themselves are often 0 and 1."""
        letters = ["".join(it) for size in (1, 2) for it in product(ascii_lowercase, repeat=size)]
        return letters[: len(self.choices)]

    def lines(self) -> list[str]:
        listing = [f"{self.key}: {flow(choice.value)} ({choice.evidence})" for choice in self.choices]
        return [
            one_line(self.text),
            *(f"  {letter}  {one_line(line)}" for letter, line in zip(self.letters, listing, strict=False)),
        ]


@dataclass(eq=False)
class Interview:
    """`unanswered` holds the questions that the plan must leave open, by their keys."""

    can_ask: bool
    unanswered: dict[str, Question] = field(default_factory=dict)

    def ask(self, question: Question) -> int | None:
        """The place of the answer. Later questions rest on earlier ones, so one skip ends the asking."""
        answer = _prompt(question) if self.can_ask else None
        if answer is None:
            self.can_ask = False
            self.unanswered[question.key] = question
        return answer


def write_undecided(lines: Lines, undecided: Mapping[str, Question]) -> None:
    if undecided:
        lines.append("undecided:  # mrm refuses this plan until each of these keys is set")
    for key, question in undecided.items():
        lines.key(key, question.values, indent="  ")
    for key, question in undecided.items():
        lines.append("")
        lines.comment(f"CHOOSE: {question.text} Remove the # before one line.")
        for choice in question.choices:
            lines.key(key, choice.value, choice.evidence, is_set=False)


def at_a_terminal() -> bool:
    """CI runners often lend a terminal at which nobody sits."""
    streams = (sys.stdin, sys.stdout)
    return not os.environ.get("CI") and all(s and not s.closed and s.isatty() for s in streams)


def _prompt(question: Question) -> int | None:
    letters = question.letters
    encoding = sys.stdout.encoding or "utf-8"
    text = "\n".join(["", *question.lines(), ""])
    sys.stdout.write(text.encode(encoding, "replace").decode(encoding))
    while True:
        try:
            answer = input("Type a letter from the left, or press Enter to decide later: ").strip().lower()
        except EOFError:
            return None
        if answer in ("", *letters):
            return letters.index(answer) if answer else None
        sys.stdout.write(
            f"That is not on the list. The choices are {listed(letters, 26, joined_by='and')}.\n"
        )
