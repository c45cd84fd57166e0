"""One document in each of its file formats."""

from collections.abc import Mapping, Sequence

from mrm.governance.folder import Audit
from mrm.reporting.document import Document
from mrm.reporting.html import render_html
from mrm.reporting.pdf import render_pdf


def render_files(
    document: Document,
    stem: str,
    formats: Sequence[str],
    attached: Mapping[str, bytes] = {},
    audit: Audit | None = None,
) -> dict[str, bytes]:
    """Files by name. Word is made from the HTML, so that a bank's templates reach it too."""
    files: dict[str, bytes | None] = {}
    html = render_html(document) if set(formats) - {"xlsx"} else ""
    if "html" in formats:
        files["html"] = (f"{html}\n<!-- {document.mark} -->\n" if document.mark else html).encode()
    if "pdf" in formats:
        files["pdf"] = render_pdf(html, attached)
    if "docx" in formats:
        from mrm.reporting.word import render_docx

        files["docx"] = render_docx(html, document)
    if "xlsx" in formats and audit:
        from mrm.reporting.workbook import render_xlsx

        files["xlsx"] = render_xlsx(document, audit)
    return {f"{stem}.{suffix}": content for suffix, content in files.items() if content}
