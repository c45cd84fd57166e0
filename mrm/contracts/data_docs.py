"""Great Expectations' Data Docs page, reduced to text and tables so that it loads nothing remote."""

import re
from copy import deepcopy
from functools import cache
from html import escape
from html.parser import HTMLParser
from typing import Any

_KEPT = {
    "div",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "p",
    "table",
    "thead",
    "tbody",
    "tr",
    "th",
    "td",
    "strong",
}
_STYLE = """
body { font: 15px/1.5 sans-serif; max-width: 60em; margin: 2em auto; color: #1d2733 }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #ccd; padding: .3em .6em; text-align: left }
h5 { font-size: 1.1em; margin: 1.2em 0 .3em }
"""


def data_docs(validation: Any, table: str) -> str:
    from great_expectations.render.renderer import ValidationResultsPageRenderer

    validation, names = _with_stand_ins(validation)
    loaded = validation.meta["batch_markers"]["ge_load_time"]
    validation.meta.update(run_id={"run_name": "mrm", "run_time": loaded}, expectation_suite_name="contract")
    document = ValidationResultsPageRenderer().render(validation)
    page = _TextAndTables(names)
    for number, section in enumerate(document.sections, start=1):
        section.content_blocks = [b for b in section.content_blocks if b.content_block_type != "collapse"]
        content = {"section": section.to_json_dict(), "section_loop": {"index": number}}
        page.feed(_view().render(content))
    title = f"Data Docs: {escape(table)}"
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f"<style>{_STYLE}</style><h1>{title}</h1>{''.join(page.parts)}</html>"
    )


@cache
def _view() -> Any:
    """Each new view compiles its templates again."""
    from great_expectations.render.view import DefaultJinjaSectionView

    return DefaultJinjaSectionView()


def _with_stand_ins(validation: Any) -> tuple[Any, dict[str, str]]:
    """Great Expectations writes a column's name into the page as markup, so it gets a plain word for each."""
    validation, stand_ins = deepcopy(validation), dict[str, str]()
    settings = [result.expectation_config.kwargs for result in validation.results]
    for name in sorted({given["column"] for given in settings if "column" in given}):
        stand_ins[name] = f"mrmcolumn{len(stand_ins):06d}"
    for given in settings:
        if "column" in given:
            given["column"] = stand_ins[given["column"]]
        if isinstance(given.get("min_value"), float):  # without its allowance for floating point
            given["min_value"] = round(given["min_value"], 10)
    return validation, {word: name for name, word in stand_ins.items()}


class _TextAndTables(HTMLParser):
    def __init__(self, names: dict[str, str]) -> None:
        super().__init__()
        self._names = names
        self.parts: list[str] = []
        self._in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_code = tag in ("script", "style")
        classes = dict(attrs).get("class") or ""
        if tag in _KEPT:
            self.parts.append(f"<{tag}>")
        elif tag == "i":  # the status icons come from a remote font
            self.parts.append("✓ " if "text-success" in classes else "✗ " if "text-danger" in classes else "")

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if tag in _KEPT:
            self.parts.append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if not self._in_code and data.strip():
            text = re.sub(r"mrmcolumn\d{6}", lambda word: self._names[word[0]], " ".join(data.split()))
            self.parts.append(escape(text) + " ")
