"""Reading and writing the YAML of plans, contracts, policies and waivers.

A bare word means what its author sees: `No`, `NULL`, `010`, `1:30` and `2011-01-01` stay text, which the
record's own field then reads as a flag, number or date. No tag builds an object, so a file runs no code.
"""

import copy
import math
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from mrm.errors import InputError
from mrm.io.decoding import decode
from mrm.io.limits import MOST_YAML_BYTES, MOST_YAML_DEPTH, MOST_YAML_VALUES
from mrm.units import show

_TAG = "tag:yaml.org,2002:"
_WHOLE = r"[-+]?(?:0|[1-9][0-9]{0,29})"
_BARE_WORDS = {
    "null": r"~|null|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": _WHOLE,
    "float": rf"(?:{_WHOLE}(?:\.[0-9]*)?|[-+]?\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[-+]?\.inf",
    "merge": r"<<",
}
_HINTS = {
    "'\\t'": "Indent with spaces, not tabs.",
    "escape": "Write a Windows path without quotes, or with / between its folders.",
    "constructor": "Remove the tag: this file holds plain values and runs no code.",
    "mapping values": "Put quotes round text that holds ': ', and check the indentation.",
    "'%'": "Put quotes round text that starts with %.",
    "alias": "Put quotes round text that starts with *.",
}


class _Refusal(yaml.MarkedYAMLError):
    pass


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = self._values = 0
        self._sizes: dict[int, int] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        """Counts values as if every alias were written out, since that is what using them costs."""
        event, before = self.peek_event(), self._values  # type: ignore[no-untyped-call]
        self._depth += 1
        if self._depth > MOST_YAML_DEPTH:
            raise _Refusal(
                None, None, f"it nests deeper than the limit of {MOST_YAML_DEPTH}", event.start_mark
            )
        node = super().compose_node(parent, index)
        self._depth -= 1
        if isinstance(event, yaml.AliasEvent):
            self._values += self._sizes.get(id(node), MOST_YAML_VALUES)  # unknown: it holds itself
        else:
            self._values += 1 + len(getattr(event, "value", "")) // 100
            self._sizes[id(node)] = self._values - before
        if self._values > MOST_YAML_VALUES:
            most = show(MOST_YAML_VALUES, "count")
            problem = f"with its aliases written out, it passes the limit of {most} values"
            raise _Refusal(None, None, problem, event.start_mark)
        return node

    def compose_mapping_node(self, anchor: Any) -> Any:
        node, lines = super().compose_mapping_node(anchor), dict[str, int]()
        for key in (key for key, _ in node.value if isinstance(key, yaml.ScalarNode) and key.value != "<<"):
            if key.value in lines:
                problem = f"the key '{key.value}' was already given in line {lines[key.value]}"
                raise _Refusal(None, None, problem, key.start_mark)
            lines[key.value] = key.start_mark.line + 1
        return node

    def text(self, node: Any) -> str:
        """A word processor's curly quotes are quotes too."""
        value = str(self.construct_scalar(node))
        return value[1:-1] if node.style is None and re.fullmatch("[“„‘][^“”‘’]*[”“’]", value) else value


class _Dumper(yaml.SafeDumper):
    """Quotes whatever this module, or any other YAML reader, would not take for text."""

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Loader.add_constructor(_TAG + "str", _Loader.text)
for _name, _pattern in _BARE_WORDS.items():
    for _class in (_Loader, _Dumper):
        _class.add_implicit_resolver(_TAG + _name, re.compile(rf"(?:{_pattern})\Z"), None)


def read_yaml(path: Path, what: str) -> object:
    return parse_yaml(_text_of(path, what), what, path)


@lru_cache(maxsize=32)
def _loaded(text: str) -> object:
    """Every audit reads the shipped rules, and PyYAML takes a fifth of a second over them."""
    return yaml.load(text, _Loader)


def parse_yaml(text: str, what: str, path: object) -> object:
    try:
        return copy.deepcopy(_loaded(text))
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        problem = ", ".join(filter(None, [error.context, error.problem]))
        if error.context_mark and mark and error.context_mark.line != mark.line:
            problem = f"{error.context} from line {error.context_mark.line + 1}, {error.problem}"
        remedy = next((hint for word, hint in _HINTS.items() if word in problem), "Correct that line.")
        where = f" in line {mark.line + 1}" if mark else ""
        if isinstance(error, _Refusal):
            raise InputError(f"The {what} is refused{where}: {problem}.", "Correct it.", path) from None
        raise InputError(f"The {what} is not valid YAML{where}: {problem}.", remedy, path) from None
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as error:  # the last three: a false tag
        problem = " ".join(str(error).split())
        raise InputError(
            f"The {what} is not valid YAML: {problem}.", "Save it as plain text.", path
        ) from None


def _text_of(path: Path, what: str) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_YAML_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read the {what}: {error.strerror}.", "Check the path.", path) from None
    if len(content) > MOST_YAML_BYTES:
        cause = f"The {what} is larger than the limit of {MOST_YAML_BYTES // 2**20} MB."
        raise InputError(cause, f"Check that this file is a {what}, and not the data.", path)
    try:
        decoded = decode(content)
    except UnicodeError:
        decoded = None
    if decoded is None or not decoded.is_sure:
        raise InputError(f"The encoding of the {what} cannot be told.", "Save it as UTF-8 text.", path)
    text = unicodedata.normalize("NFC", decoded.text).replace("\xa0", " ").rstrip("\x1a")
    text = re.sub(r"\r\n?", "\n", text)
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of a block copied from a web page
    return re.sub(r"(?m)(?<=:)\t+|\t+(?=#|$)", " ", text)  # YAML allows these tabs, but PyYAML does not


def dump_yaml(content: object) -> str:
    return yaml.dump(
        content, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100
    )


def flow(value: object) -> str:
    """A value as YAML on one line, which `read_yaml` gives back as it was."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(flow, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = yaml.dump([value], Dumper=_Dumper, allow_unicode=True, default_flow_style=True, width=math.inf)
    text = text.strip()[1:-1]
    if text.isprintable() and unicodedata.is_normalized("NFC", text) and not re.search("[“„‘]", text):
        return text
    return yaml.dump(value, Dumper=_Dumper, default_style='"', width=math.inf).strip()  # all in escapes
