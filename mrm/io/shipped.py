"""Where the templates and policies that ship with mrm are found."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(folder: str) -> Path:
    """The folder inside an installed wheel, or else at the top of a checkout."""
    inside_wheel = _PACKAGE / "shipped" / folder
    return inside_wheel if inside_wheel.is_dir() else _PACKAGE.parent / folder
