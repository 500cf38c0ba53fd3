"""A call graph as data, as text and as SVG."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple, Unpack

from qdp_cirq.common import wording
from qdp_cirq.common.errors import InputError
from qdp_cirq.common.files import Inputs, check_writable, write_atomically
from qdp_cirq.common.keywords import Keywords, lists_options
from qdp_cirq.common.options import whole_number
from qdp_cirq.common.results import CallNode
from qdp_cirq.common.versions import Versions, versions
from qdp_cirq.common.wording import printable
from qdp_cirq.planning.job import job_inputs, make_job
from qdp_cirq.problems.base import Problem

_HEADINGS = ("level", "per caller", "runs", "T gates", "share")
_FILLS = ("#d6e6f7", "#fde3c4", "#d5eed3", "#ead9f2", "#fbd9dc", "#d0eeee", "#f4efbf")
_NEUTRAL, _INK, _LINE, _BAR = "#ececec", "#1c1c1c", "#8a8a8a", "#3b6ea5"
# In pixels. The font is monospaced, so a label's width follows from its length.
_ROW, _INDENT, _LETTER, _MARGIN, _BAR_WIDTH = 22, 16, 7.3, 14, 100


class _Row(NamedTuple):
    node: CallNode
    depth: int
    caller: int
    branches: str
    cells: tuple[str, ...]


def _per_caller(runs: int, caller_runs: int) -> str:
    whole, rest = divmod(runs, caller_runs)
    if rest and whole < 100:
        return f"×{runs / caller_runs:.3g}"
    return f"×{wording.count(whole + (2 * rest >= caller_runs))}"


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y + 4:.0f}"{style}>{escape(printable(text))}</text>'


def _box(x: float, y: float, width: float, height: float, fill: str, corner: int = 0) -> str:
    place = f'x="{x:.0f}" y="{y - height / 2:.0f}" width="{width:.1f}" height="{height}"'
    return f'<rect {place} rx="{corner}" fill="{fill}"/>'


@dataclass(frozen=True, repr=False)
class CallGraph:
    """Prints as a text tree, and shows as a picture in a notebook."""

    title: str
    tree: CallNode
    #: The files that `save` must not replace.
    inputs: Inputs = field(default=(), compare=False)
    versions: Versions = field(default_factory=versions, kw_only=True, compare=False)

    def _rows(self) -> list[_Row]:
        rows: list[_Row] = []

        def add(node: CallNode, depth: int, caller: int, branches: str, below: str) -> None:
            cells = (
                node.level or "",
                _per_caller(node.runs, rows[caller].node.runs) if rows else "",
                wording.count(node.runs),
                wording.count(node.t_count),
                wording.share(node.t_count, self.tree.t_count),
            )
            own = len(rows)
            rows.append(_Row(node, depth, caller, branches, cells))
            for number, child in enumerate(node.children, 1):
                fork, stem = ("└ ", "  ") if number == len(node.children) else ("├ ", "│ ")
                add(child, depth + 1, own, below + fork, below + stem)

        add(self.tree, 0, 0, "", "")
        return rows

    @property
    def text(self) -> str:
        table: list[tuple[str, ...]] = [("bloq", *_HEADINGS)]
        table += [(row.branches + printable(row.node.name), *row.cells) for row in self._rows()]
        widths = [max(map(len, column)) for column in zip(*table)]
        lines = [
            "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(line, "<<>>>>", widths))
            for line in table
        ]
        return "\n".join([printable(self.title), *lines])

    @property
    def svg(self) -> str:
        return "\n".join(self._svg_elements())

    def _svg_elements(self) -> Iterator[str]:
        rows = self._rows()
        boxes = [(_MARGIN + r.depth * _INDENT, _LETTER * len(r.node.name) + 12) for r in rows]
        ends = [max(left + width for left, width in boxes)]
        for column in zip(_HEADINGS, *(row.cells for row in rows)):
            ends.append(ends[-1] + _LETTER * (max(map(len, column)) + 2))
        width = round(max(ends[-1] + 10 + _BAR_WIDTH, _LETTER * (len(self.title) + 2)) + _MARGIN)
        height = (len(rows) + 3) * _ROW
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" role="img" font-size="12" fill="{_INK}" '
            'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">'
        )
        yield f"<title>{escape(printable(self.title))}</title>"
        yield f"<metadata>{escape(str(self.versions))}</metadata>"
        yield _box(0, height / 2, width, height, "#ffffff")
        bold, right = ' font-weight="bold"', ' text-anchor="end"'
        yield _text(_MARGIN, _ROW - 4, self.title, bold)
        yield _text(_MARGIN, 2 * _ROW, "bloq", bold)
        yield from (_text(x, 2 * _ROW, name, bold + right) for x, name in zip(ends[1:], _HEADINGS))
        for number in range(1, len(rows), 2):
            yield _box(0, (number + 3) * _ROW - 4, width, _ROW, "#f7f7f7")
        levels = list(dict.fromkeys(row.node.level for row in rows if row.node.level))
        for number, (row, (left, length)) in enumerate(zip(rows, boxes)):
            y, node = (number + 3) * _ROW - 4, row.node
            if number:
                path = f"M{left - _INDENT + 7} {(row.caller + 3) * _ROW + 5}V{y}H{left}"
                yield f'<path d="{path}" fill="none" stroke="{_LINE}"/>'
            fill = _FILLS[levels.index(node.level) % len(_FILLS)] if node.level else _NEUTRAL
            yield _box(left, y, length, 18, fill, corner=4)
            yield _text(left + 6, y, node.name)
            yield from (_text(x, y, cell, right) for x, cell in zip(ends[1:], row.cells) if cell)
            if node.t_count and (bar := _BAR_WIDTH * node.t_count / self.tree.t_count) >= 0.1:
                yield _box(ends[-1] + 10, y, bar, 10, _BAR)
        yield "</svg>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the picture to a .svg file, or the text tree to a .txt file."""
        ending = check_writable(path, self.inputs).suffix.lower()
        if ending not in (".svg", ".txt"):
            raise InputError(f"{os.fspath(path)}: a call graph is saved as .svg or .txt; use one")
        write_atomically(path, (self.svg if ending == ".svg" else str(self)) + "\n")

    def _repr_svg_(self) -> str:
        return self.svg

    def __str__(self) -> str:
        return f"{self.text}\n\n{self.versions}"

    def __repr__(self) -> str:
        return self.text


@lists_options("estimate")
def call_graph(
    problem: str | Problem[Any],
    instance: Any = None,
    *,
    n: int | None = None,
    depth: int | None = None,
    **options: Unpack[Keywords],
) -> CallGraph:
    """The bloqs that `estimate` counts. Without `depth`, the dearest branches that fit a page."""
    if depth is not None:
        depth = whole_number("depth", depth, 0)
    job = make_job(problem, instance, n, options)
    from qdp_cirq.costing.tree import call_tree
    from qdp_cirq.costing.walk import Walk

    name = job.problem.name
    subject = name if job.instance is None else f"{name} on {job.instance.name}"
    title = f"{subject}, n = {job.n}, QRAM model {job.options.model.label}"
    inputs = job_inputs(problem, instance, options)
    return CallGraph(title, call_tree(Walk(job.program().bloq), name, depth), inputs)
