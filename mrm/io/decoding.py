"""Which encoding a text file is in: what it marks, then UTF-8, then the one code page that makes sense."""

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("äöüßé", "àâçèéêëîïôùûüœ", "áéíñóúüª", "àáâãçéêíóôõúª", "àèéìòù", "åäæéöø")
_OTHERS = (
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1254", "âçğıîöşûüİ"),
    ("cp1252", "".join(_WESTERN) + "šž"),
)
_SIGNS = "€£°§µº«»–—‘’‚“”„…•×²®©\xa0"
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman", "gbk",
               "cp932", "cp949", "big5")  # fmt: skip
_WORD_BYTES = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_MOST_LINES = 2000
_STRAY_BYTES = "mrm_cp1252"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_cp1252)


@dataclass(frozen=True)
class Decoded:
    """`is_sure` is false where several code pages, or none, make sense of the bytes."""

    text: str
    encoding: str
    is_sure: bool = True


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zero byte that every Latin letter then has."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd, pairs = head[:400:2].count(0), head[1:400:2].count(0), len(head[:400]) // 2
    if pairs > 2 and max(even, odd) > 0.7 * pairs and min(even, odd) < 0.1 * pairs:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(content: bytes, expected_words: Iterable[str] = ()) -> Decoded:
    """`expected_words`, such as column names, tell code pages apart. Broken UTF-16 raises UnicodeError."""
    if wide := wide_encoding(content):
        return Decoded(content.decode(wide), wide)
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return Decoded(content.decode(), "utf-8")
    except UnicodeDecodeError:
        lines = [line[:10_000] for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:: len(lines) // _MOST_LINES + 1])
    words = set(_WORD_BYTES.findall(sample))
    stray = {word for word in words if _read(word, "utf-8") is None}
    if len(stray) <= len(words) / 2:
        return Decoded(content.decode("utf-8", _STRAY_BYTES), "UTF-8 with stray cp1252 letters")
    expected = [word.casefold() for word in expected_words if not word.isascii()]
    pages = [p for p in _CODE_PAGES if any(word in (_read(sample, p) or "").casefold() for word in expected)]
    sensible = _sensible_pages(b" ".join(words))
    pages = [page for page in sensible if page in pages] or pages or sensible
    is_sure = len({_read(sample, page) for page in pages}) == 1
    page = pages[0] if is_sure else _likeliest(sample, pages)
    return Decoded(content.decode(page, "replace"), page, is_sure)


def _read(content: bytes, page: str) -> str | None:
    try:
        return content.decode(page)
    except UnicodeDecodeError:
        return None


def _sensible_pages(words: bytes) -> list[str]:
    """The code pages in which the words use the letters of one language."""

    def spells(page: str, alphabet: str) -> bool:
        text = _read(words, page)
        if text is None or re.search(r"[^\x00-\x7f]{4}", text):
            return False
        return {c for c in text if not c.isascii()} <= {*alphabet, *alphabet.upper(), *_SIGNS}

    if any(spells("cp1252", alphabet) for alphabet in _WESTERN):
        return ["cp1252"]
    pages = [page for page, alphabet in _OTHERS if spells(page, alphabet)]
    russian = re.sub(f"[№{_SIGNS}]", " ", _read(words, "cp1251") or "?").split()
    if all(re.fullmatch("[А-ЯЁ]?[а-яё]*|[А-ЯЁ]{2,4}", word) for word in russian):
        pages += [page for page in ("cp1251",) if _likeliest(words, []) == page]
    return pages


def _likeliest(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages or list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"
