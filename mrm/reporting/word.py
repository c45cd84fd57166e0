"""The rendered HTML as a Word document with real headings, captions and tables, ready to be edited."""

import base64
import io
import re
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph
from lxml import html as markup

from mrm.reporting.document import Document
from mrm.units import printable

PAGE_MM, MARGIN_MM = (210, 297), 18
_WIDTH_MM = PAGE_MM[0] - 2 * MARGIN_MM
_HEADINGS = {"h1": "Title", "h2": "Heading 1", "h3": "Heading 2", "h4": "Heading 3"}
_PARAGRAPHS = {"p", "pre", "caption", "figcaption", *_HEADINGS}
_INLINE = {"a", "b", "strong", "i", "em", "span", "small", "code", "br", "sub", "sup"}
_LIGHTS = {"none": "2B7A4B", "low": "B87400", "medium": "B87400", "high": "A3211B", "critical": "A3211B"}
_GREY = RGBColor(0x4A, 0x54, 0x62)


def render_docx(html: str, document: Document) -> bytes:
    word = _Word(document)
    word.add(markup.document_fromstring(printable(html)).body)
    file = io.BytesIO()
    word.file.save(file)
    return file.getvalue()


class _Word:
    def __init__(self, document: Document) -> None:
        self.file = docx.Document()
        title = printable(f"{document.title}: {document.name}")
        self.file.core_properties.title, self.file.core_properties.comments = title[:250], ""
        self.file.core_properties.author = printable(document.look.organisation or "mrm")[:250]
        self.file.core_properties.identifier = document.mark or ""
        section = self.file.sections[0]
        section.page_width, section.page_height = map(Mm, PAGE_MM)
        section.left_margin = section.right_margin = Mm(MARGIN_MM)
        section.top_margin = section.bottom_margin = Mm(22)
        section.header.paragraphs[0].text = title
        section.footer.paragraphs[0].text = f"{document.footer} · Working copy · Page "
        _field(section.footer.paragraphs[0], "PAGE")
        styles = self.file.styles
        styles["Normal"].font.name, styles["Normal"].font.size = "Calibri", Pt(10)
        styles["Normal"].paragraph_format.space_after = Pt(5)
        for name in (*_HEADINGS.values(), "Caption"):
            styles[name].font.color.rgb = RGBColor.from_string(document.look.colour[1:].upper())
        cell = styles.add_style("Cell", styles["Normal"].type)
        cell.base_style, cell.font.size, cell.paragraph_format.space_after = styles["Normal"], Pt(8.5), Pt(1)
        self._cell_style = cell.style_id

    def add(self, element: Any) -> None:
        tag, classes = element.tag, element.get("class", "").split() if isinstance(element.tag, str) else []
        if not isinstance(tag, str) or tag in ("style", "script"):
            return
        if tag == "table":
            self._table(element)
        elif tag == "img":
            self._picture(element)
        elif tag in ("ul", "ol"):
            for item in element.findall("li"):
                style = "List Bullet" if tag == "ul" else "List Number"
                _write(self.file.add_paragraph(style=None if _in(item, "nav") else style), item)
        elif tag in _PARAGRAPHS or (
            element.text_content().strip() and all(c.tag in _INLINE for c in element)
        ):
            self._paragraph(element, classes)
        else:
            for child in element:
                self.add(child)
            if "summary" in classes:
                self.file.add_page_break()

    def _paragraph(self, element: Any, classes: list[str]) -> None:
        is_caption = element.tag.endswith("caption")
        paragraph = self.file.add_paragraph(style="Caption" if is_caption else _HEADINGS.get(element.tag))
        paragraph.paragraph_format.keep_with_next = is_caption or None
        _write(paragraph, element)
        for run in paragraph.runs:
            if "decision" in classes:
                run.bold, run.font.size = True, Pt(16)
            elif {"purpose", "aside", "caption", "missing", "kicker"} & set(classes):
                run.font.color.rgb = _GREY

    def _picture(self, element: Any) -> None:
        """Only pictures inside the page itself: an address is never opened."""
        if found := re.fullmatch(r"data:image/(?:png|jpeg);base64,([\w+/=]+)", element.get("src", "")):
            paired = bool(element.xpath("ancestor::div[contains(@class, 'two')]"))
            size = (
                {"width": Mm(100 if paired else _WIDTH_MM)} if _in(element, "figure") else {"height": Mm(14)}
            )
            self.file.add_picture(io.BytesIO(base64.b64decode(found[1])), **size)

    def _table(self, element: Any) -> None:
        for caption in element.findall("caption"):
            self.add(caption)
        rows = [row.xpath("td|th") for row in element.iter("tr")]
        if not any(rows):
            return
        table = self.file.add_table(0, max(map(len, rows)), "Table Grid")
        longest = [
            max(len(row[k].text_content()) for row in rows if k < len(row)) for k in range(len(table.columns))
        ]
        shares = [min(length, 70) ** 0.7 + 2 for length in longest]
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Mm(_WIDTH_MM * share / sum(shares))
        for sources in filter(None, rows):
            row, is_heading = table.add_row(), sources[0].tag == "th"
            for flag in ["w:cantSplit", *["w:tblHeader"] * is_heading]:
                row._tr.get_or_add_trPr().append(OxmlElement(flag))
            for cell, source in zip(row.cells, sources, strict=False):
                paragraph = cell.paragraphs[0]
                paragraph._p.style = self._cell_style  # by name it is looked up anew for every cell
                if "n" in source.get("class", "").split():
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                _write(paragraph, source, bold=is_heading)
        self.file.add_paragraph(style="Cell")


def _in(element: Any, tag: str) -> bool:
    return next(element.iterancestors(tag), None) is not None


def _write(
    paragraph: Paragraph, element: Any, bold: bool = False, italic: bool = False, small: bool = False
) -> None:
    def text(words: str | None) -> None:
        words = words or ""
        words = words if element.tag in ("span", "code", "pre") else re.sub(r"[ \n\t]+", " ", words)
        if words.strip(" ") or (words and paragraph.runs):
            run = paragraph.add_run(words)
            run.bold, run.italic = bold or None, italic or None
            if small:
                run.font.size, run.font.color.rgb = Pt(7.5), _GREY
            if (classes := element.get("class", "").split())[:1] == ["light"] and classes[-1] in _LIGHTS:
                run.font.color.rgb = RGBColor.from_string(_LIGHTS[classes[-1]])

    text(element.text)
    for child in element.iterchildren("*"):
        if child.tag in ("br", "small", "li"):
            paragraph.add_run().add_break()
        strong, slanted = child.tag in ("b", "strong"), child.tag in ("i", "em")
        _write(paragraph, child, bold or strong, italic or slanted, small or child.tag == "small")
        text(child.tail)


def _field(paragraph: Paragraph, instruction: str) -> None:
    field = OxmlElement("w:fldSimple")
    field.set(qn("w:instr"), instruction)
    paragraph._p.append(field)
