"""`mrm document`: the documentation of a registered model, built from its MLflow run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mrm import progress
from mrm.governance.audit_state import read_audit_state
from mrm.io.locking import locked
from mrm.io.writing import write_file
from mrm.reporting.model_documentation import model_documentation
from mrm.reporting.outputs import render_files
from mrm.tracking.reading_lineage import read_lineage
from mrm.tracking.registry import find_version, require_store
from mrm.tracking.store import open_store
from mrm.workflows.locating import FilePath, located
from mrm.workflows.report import chosen_formats, keep_edited
from mrm.workflows.rewording import reworded

FORMATS = ("html", "pdf", "docx")


def document(uri: str, *, out: FilePath, formats: str | Sequence[str] = FORMATS) -> list[Path]:
    """Write the documentation of a registered model version, with the limitations that its audit found.

    Parameters
    ----------
    uri : str
        The version, such as ``"models:/name/3"``.
    out : path
        The folder to write to.
    formats : str or sequence of str, optional
        Any of ``html``, ``pdf`` and ``docx``; by default all. A string separates them with commas.

    Returns
    -------
    list of Path
        The files written.

    Raises
    ------
    InputError
        If the registry has no such version, or a format is unknown.

    Examples
    --------
    >>> [path.name for path in mrm.document("models:/loans/1", out="docs", formats="html")]
    ['documentation.html']
    """
    wanted = chosen_formats(formats, FORMATS)
    require_store()
    with locked(Path(out)):
        progress.step(f"Documenting {uri}")
        with open_store() as store:
            version = find_version(store, uri)
            lineage = read_lineage(store, version)
        with located(version.uri) as found:
            state = None if found.problems else read_audit_state(found.folder)
        state = state and replace(state, audit=reworded(state.audit))
        files = render_files(model_documentation(lineage, state, found.problems), "documentation", wanted)
        for name, content in files.items():
            if name.endswith(".docx") and Path(out, name).is_file():  # it may hold someone's edits
                keep_edited(Path(out, name))
            write_file(Path(out, name), content)
    return [Path(out, name) for name in files]
