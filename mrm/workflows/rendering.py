"""`mrm report`: documents from saved evidence, with no data and no model."""

from os import PathLike
from pathlib import Path

from mrm import progress
from mrm.governance.folder import read_audit
from mrm.governance.seal import add_record, seal_id


def report(folder: str | PathLike[str]) -> list[Path]:
    """Render the validation report again. Returns the files written."""
    from mrm.reporting.html import render_html
    from mrm.reporting.pdf import render_pdf
    from mrm.reporting.validation_report import validation_report

    folder = Path(folder)
    progress.step("Rendering the report")
    html = render_html(validation_report(read_audit(folder), seal_id(folder)))
    files = {"report.html": html.encode()}
    if pdf := render_pdf(html, {}):
        files["report.pdf"] = pdf
    add_record(folder, "report", {}, files)
    return [folder / name for name in files]
