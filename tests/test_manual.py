"""The manual's examples run, and its links lead somewhere."""

import doctest
import linecache
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest

import qdp_cirq
from examples.tardiness import tardiness
from qdp_cirq.cli import main
from qdp_cirq.common import wording
from scripts.run_manual import executed

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These need a cluster or a file from elsewhere, or take minutes.
ELSEWHERE = re.compile(r"--scheduler|burma14|gr17|^qdp (report|crossover examples)")
STALE = "run scripts/run_manual.py"
# The last line of all output changes with each commit, so the manual may leave it out.
VERSIONS = re.compile(r"^\n?qdp-cirq \S+, Qualtran \S+, Cirq \S+\n\Z", re.M)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    for block in blocks(page, "sh"):
        for line in block.replace("\\\n", " ").splitlines():
            line = line.replace("python3 scripts/run.py", "qdp")
            if line.startswith("qdp ") and not ELSEWHERE.search(line):
                yield shlex.join(shlex.split(line, comments=True)[1:])


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", sorted({each for page in PAGES for each in commands(page)}))
def test_command(clone, capsys, command):
    assert main(shlex.split(command)) == 0
    assert capsys.readouterr().out


def sessions(page):
    for block in blocks(page, "console"):
        yield from re.findall(r"^\$ qdp (.*)\n((?:[^$].*\n)*)", block, re.M)


@pytest.mark.parametrize(
    ("command", "shown"), [each for p in PAGES for each in sessions(p)], ids=lambda text: text[:40]
)
def test_shown_output(clone, capsys, command, shown):
    assert main(shlex.split(command)) == 0
    pattern = "(.*\n)*?".join(map(re.escape, VERSIONS.sub("", shown).split("...\n")))
    assert re.fullmatch(pattern, VERSIONS.sub("", capsys.readouterr().out))


def shown_numbers(cell):
    """Those of its text. Layouts and pictures differ between versions of the libraries."""
    texts = (each.get("text") or each.data["text/plain"] for each in cell.outputs)
    return [re.findall(r"\d[\d.,e+-]*", VERSIONS.sub("", f"{text}\n")) for text in texts]


@pytest.mark.parametrize("path", sorted(ROOT.glob("docs/notebooks/*.ipynb")), ids=lambda p: p.name)
def test_a_notebook_holds_the_outputs_of_a_fresh_run(tmp_path, path):
    stored, fresh = (
        [shown_numbers(cell) for cell in notebook.cells if cell.cell_type == "code"]
        for notebook in (nbformat.read(path, 4), executed(nbformat.read(path, 4), tmp_path))
    )
    assert sum(map(any, stored)) > len(stored) / 2
    assert stored == fresh, STALE
    assert not re.search(r"/(tmp|home|Users)/|site-packages|iopub", path.read_text("utf-8"))
    assert path.stat().st_size < 200_000


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python(clone, monkeypatch, capsys, page):
    names = {"__name__": __name__}
    for number, block in enumerate(blocks(page, "python")):
        # As a notebook does, so that the compiler finds the source of a step.
        cell = f"<{page.name}, block {number}>"
        monkeypatch.setitem(linecache.cache, cell, (len(block), None, block.splitlines(True), cell))
        exec(compile(block, cell, "exec"), names)
    assert len(names) > 2
    if page.name == "tutorial.md":
        printed = capsys.readouterr().out
        assert [each for each in blocks(page, "text") if each not in printed] == []


@pytest.mark.parametrize(
    "name",
    [
        *("ordering", "step_bloq", "HypercubeProblem", "SplitProblem"),
        *("Matrix", "Number", "ScoredSets", "Sets", "Universe", "Vector"),
    ],
)
def test_docstring(name):
    text = getattr(qdp_cirq, name).__doc__
    example = doctest.DocTestParser().get_doctest(text, {"__name__": __name__}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("page", ["README.md", "docs/figures.md"])
def test_the_headline_figures_are_current(page):
    report, text = qdp_cirq.estimate("tsp", n=100), (ROOT / page).read_text("utf-8")
    for figure in (report.t_count, report.logical_qubits, report.qram.reads):
        assert wording.count(figure) in text


def test_the_readme_leads_with_the_shipped_example_and_its_figure():
    example = blocks(PAGES[0], "python")[0]
    shipped = (ROOT / "examples/tardiness.py").read_text("utf-8")
    assert shipped[shipped.index("@ordering") :] in example
    assert f"# {wording.count(qdp_cirq.estimate(tardiness, n=60).t_count)}," in example
