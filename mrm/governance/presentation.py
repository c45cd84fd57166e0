"""What people add to a report: the validator's text and the bank's look. It travels with the audit."""

import base64
from pathlib import Path
from typing import Literal, get_args

from pydantic import Field

from mrm.errors import InputError, suggest
from mrm.io.schema import Record
from mrm.plan.governance import COLOUR, TextName

TEXT_NAMES: tuple[TextName, ...] = get_args(TextName)
MOST_BYTES = 5_000_000


class Presentation(Record):
    """`logo` is a PNG or JPEG file in base 64."""

    format: Literal[1] = 1
    organisation: str | None = None
    logo: str | None = None
    colour: str | None = Field(default=None, pattern=COLOUR)
    accent: str | None = Field(default=None, pattern=COLOUR)
    templates: dict[str, str] = Field(default_factory=dict)
    text: dict[TextName, str] = Field(default_factory=dict)


def read_logo(path: Path) -> str:
    picture = _read(path)
    if not picture.startswith((b"\x89PNG\r\n\x1a\n", b"\xff\xd8")):
        raise InputError("The logo is not a PNG or JPEG picture.", "Save it as one of those.", path)
    return base64.b64encode(picture).decode()


def read_templates(folder: Path) -> dict[str, str]:
    files = sorted(path for path in folder.rglob("*") if path.suffix in (".html", ".css"))
    if not files:
        raise InputError("There are no templates here.", "Name a folder of .html and .css files.", folder)
    return {path.relative_to(folder).as_posix(): read_text(path) for path in files}


def read_texts(folder: Path) -> dict[TextName, str]:
    """A misspelt file would leave its chapter empty without a word, so it is refused."""
    files = {path.stem.casefold().replace("-", "_").replace(" ", "_"): path for path in folder.glob("*.md")}
    for name, path in files.items():
        if name not in (*TEXT_NAMES, "readme"):
            raise InputError("No chapter takes this text.", suggest(name, TEXT_NAMES), path)
    if not files:
        remedy = f"Write any of {', '.join(f'{name}.md' for name in TEXT_NAMES)} there."
        raise InputError("There is no Markdown file here.", remedy, folder)
    return {name: read_text(files[name]) for name in TEXT_NAMES if name in files}


def read_text(path: Path) -> str:
    content = _read(path)
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    return text.replace("\r\n", "\n")


def _read(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"The file is over {MOST_BYTES // 10**6} MB.", "Make it smaller.", path)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read this file: {error.strerror}.", "Check the path.", path) from None
