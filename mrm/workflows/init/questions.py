"""Choices that the data does not settle: asked on a terminal, and else left undecided in the plan."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from mrm.io.yaml_files import flow
from mrm.workflows.init.yaml_lines import one_line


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

    def lines(self) -> list[str]:
        listing = [f"{self.key}: {flow(choice.value)} ({choice.evidence})" for choice in self.choices]
        return [
            one_line(self.text),
            *(f"  {number}  {one_line(line)}" for number, line in enumerate(listing, start=1)),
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


def at_a_terminal() -> bool:
    """CI runners often lend a terminal at which nobody sits."""
    streams = (sys.stdin, sys.stdout)
    return not os.environ.get("CI") and all(s and not s.closed and s.isatty() for s in streams)


def _prompt(question: Question) -> int | None:
    numbers = [str(number + 1) for number in range(len(question.choices))]
    encoding = sys.stdout.encoding or "utf-8"
    text = "\n".join(["", *question.lines(), ""])
    sys.stdout.write(text.encode(encoding, "replace").decode(encoding))
    while True:
        try:
            answer = input("Type a number from the left, or press Enter to decide later: ").strip()
        except EOFError:
            return None
        if answer in ("", *numbers):
            return numbers.index(answer) if answer else None
