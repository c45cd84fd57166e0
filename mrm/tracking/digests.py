"""The digest of a model's folder, and whether a model has a digest that any release took on any platform."""

import os
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path, PurePosixPath

from mrm.io.json_files import sha256
from mrm.io.line_ends import checkout_digests, has_digest, portable_sha256

_DOWNLOAD_NOTE = "registered_model_meta"  # MLflow adds it
_NO_PART = frozenset({".git", ".gitattributes", ".gitignore", ".DS_Store", "Thumbs.db", "desktop.ini"})
_MOST_CHOICES = 12  # of line ends, each of which doubles the search


def folder_sha256(folder: Path) -> str:
    """Of every file's name and content. Names are in NFC and sorted by code point, and text has LF."""
    digests = {
        unicodedata.normalize("NFC", name): portable_sha256(path) for name, path in files_of(folder).items()
    }
    return _joint((name, digests[name]) for name in sorted(digests, key=lambda name: name.split("/")))


def model_has_digest(model: Path, digest: str) -> bool:
    if model.is_file():
        return has_digest(model, digest)
    if folder_sha256(model) == digest:
        return True
    own, every = files_of(model), _all_files(model)
    return digest in _earlier_digests(own) or (every != own and digest in _earlier_digests(every))


def files_of(folder: Path) -> dict[str, Path]:
    """By name, less what git and file managers keep in a folder."""
    return {name: path for name, path in _all_files(folder).items() if _NO_PART.isdisjoint(name.split("/"))}


def is_spoilt_lightgbm(path: Path) -> bool:
    """LightGBM finds its trees by their lengths in bytes, and cannot load a file that git has given CRLF."""
    with path.open("rb") as file:
        return file.read(16).startswith(b"tree\r\nversion=")


def _all_files(folder: Path) -> dict[str, Path]:
    """Links are followed, as they are when the model is copied to be loaded."""
    paths = [Path(root, name) for root, _, names in os.walk(folder, followlinks=True) for name in names]
    return {
        path.relative_to(folder).as_posix(): path
        for path in paths
        if path.is_file() and path.name != _DOWNLOAD_NOTE
    }


def _joint(digests: Iterable[tuple[str, str]]) -> str:
    return sha256("".join(f"{digest} {name}\n" for name, digest in digests).encode(errors="surrogateescape"))


def _earlier_digests(files: dict[str, Path]) -> Iterator[str]:
    """Earlier releases took names, order and line ends as the platform gave them. Windows ignores case."""
    forms = {name: checkout_digests(path) for name, path in files.items()}
    listings = {
        tuple(sorted(spelt.items(), key=lambda pair: fold(pair[1]).split("/")))
        for spelt in (
            {name: name for name in forms},
            {name: unicodedata.normalize("NFC", name) for name in forms},
            {name: unicodedata.normalize("NFD", name) for name in forms},
        )
        for fold in (str, str.lower)
    }
    for digests in _line_ends(forms):
        for listing in listings:
            yield _joint((spelling, digests[name]) for name, spelling in listing)


def _line_ends(forms: dict[str, tuple[str, str, str]]) -> Iterator[dict[str, str]]:
    """A model saved on Windows has CRLF in some files only. Of many files, those of one type go together."""
    present = {name: digests[0] for name, digests in forms.items()}
    yield present
    texts = [name for name, (_, lf, crlf) in forms.items() if lf != crlf]
    for group_of in (str, lambda name: PurePosixPath(name).suffix if "/" in name else name, lambda _: ""):
        groups = {name: group_of(name) for name in texts}
        if len(kinds := sorted(set(groups.values()))) <= _MOST_CHOICES:
            break
    for chosen in product((1, 2), repeat=len(kinds)):
        yield present | {name: forms[name][chosen[kinds.index(groups[name])]] for name in texts}
