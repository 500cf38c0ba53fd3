"""Runs the notebooks and the tutorial, and stores their outputs: python scripts/run_manual.py"""

import re
import shutil
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from qdp_cirq.common.files import write_atomically

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
FIGURE = "speedup.svg"
# Text stays text, which keeps the file small, and ids are the same on every run.
_STEADY_SVG = (
    "import matplotlib; matplotlib.rcParams.update({'svg.fonttype': 'none', 'svg.hashsalt': 'qdp'})"
)


def executed(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """With fresh outputs, and nothing that tells when or where it ran."""
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": folder}},
    ).execute()
    notebook.metadata.language_info = {"name": "python"}
    return notebook


def _tutorial_figure(folder: Path) -> str:
    page = (DOCS / "tutorial.md").read_text("utf-8")
    blocks = [_STEADY_SVG, *re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)]
    shutil.copytree(ROOT / "examples", folder / "examples")
    executed(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, blocks))), folder)
    return re.sub(
        r" *<metadata>.*</metadata>\n", "", (folder / FIGURE).read_text("utf-8"), flags=re.S
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_atomically(DOCS / FIGURE, _tutorial_figure(Path(scratch)))
        for path in sorted(DOCS.glob("notebooks/*.ipynb")):
            notebook = executed(nbformat.read(path, as_version=4), Path(scratch))
            write_atomically(path, nbformat.writes(notebook) + "\n")
