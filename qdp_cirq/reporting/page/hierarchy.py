"""A circuit's call tree, which opens level by level."""

from collections.abc import Sequence
from dataclasses import dataclass

from qdp_cirq.common.results import CallNode
from qdp_cirq.common.wording import count, share
from qdp_cirq.export.drawing import CallGraph
from qdp_cirq.reporting.document import Block, Figure, as_markup

_OPEN_LEVELS = 3


@dataclass(frozen=True)
class Hierarchy(Block):
    title: str
    tree: CallNode

    def _node(self, node: CallNode, above: str | None = None, depth: int = 0) -> str:
        whole = self.tree.t_count
        level = f" <i>{as_markup(node.level)}</i>" if node.level and node.level != above else ""
        runs = "1 run" if node.runs == 1 else f"{count(node.runs)} runs"
        line = (
            f'<span class="name">{as_markup(node.name)}{level} '
            f"<small>{runs}, {count(node.t_count)} T</small></span>"
            f'<meter value="{node.t_count / max(1, whole):.3f}" aria-hidden="true"></meter>'
            f'<span class="share">{as_markup(share(node.t_count, whole))}</span>'
        )
        if not node.children:
            return f'<div class="part">{line}</div>'
        parts = "\n".join(self._node(child, node.level, depth + 1) for child in node.children)
        # The first few callers have nearly all the gates, and say little.
        opened = " open" * (depth < _OPEN_LEVELS and 100 * node.t_count >= 99 * whole)
        return f'<details{opened}><summary class="part">{line}</summary>\n{parts}</details>'

    def html(self) -> str:
        return (
            f'<figure class="tree"><figcaption>{as_markup(self.title)}, with each part’s share of '
            f"the T gates</figcaption>\n{self._node(self.tree)}\n</figure>"
        )

    def markdown(self) -> str:
        return self.files()[0].markdown()

    def files(self) -> Sequence[Figure]:
        return [Figure("hierarchy.svg", self.title, CallGraph(self.title, self.tree).svg)]
