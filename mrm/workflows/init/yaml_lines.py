"""A YAML file with comments, built line by line."""

import re
import textwrap
from typing import Any

from mrm.io.yaml_files import flow
from mrm.units import capitalised, printable

_WIDTH = 110
_LONGEST_PLAIN_KEY = 1000  # YAML wants a question mark before a longer one


class Lines(list[str]):
    def key(self, key: str, value: Any, comment: str = "", is_set: bool = True, indent: str = "") -> None:
        name = flow(key)
        name = f"? {name}\n{indent}" if len(name) > _LONGEST_PLAIN_KEY else name
        line = f"{indent}{'' if is_set else '# '}{name}: {flow(value)}"
        if len(line) + len(comment) + 4 > _WIDTH:
            self.comment(capitalised(comment), indent)
            comment = ""
        self.append(f"{line}  # {one_line(comment)}" if comment else line)

    def comment(self, text: str, indent: str = "") -> None:
        lead = f"{indent}# "
        self.extend(textwrap.wrap(one_line(text), _WIDTH, initial_indent=lead, subsequent_indent=f"{lead}  "))

    def text(self) -> str:
        return re.sub(r"\n{3,}", "\n\n", "\n".join(self).rstrip("\n") + "\n")


def one_line(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in " ".join(printable(text).split()))
