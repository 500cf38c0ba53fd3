"""QREF: the hierarchy with its repetitions and counts. It reads outlines, so no table is built.

QREF is a tree, and cannot share a routine between callers. In full it would grow exponentially
with the levels, so past a limit a routine that is open elsewhere is a leaf with its whole counts.
"""

import heapq
import json
from collections import Counter
from typing import Any

from bloqs.core import Repeat, Routine
from bloqs.core.routine import T_PER_TOFFOLI
from bloqs.memory import Fetch, Lookup
from qdp_cirq.common.limits import MAX_QREF_DEPTH, MAX_QREF_ROUTINES
from qdp_cirq.common.versions import versions
from qdp_cirq.costing.walk import Walk, forwards
from qdp_cirq.export.names import stem

Node = dict[str, Any]
Counts = dict[str, int]

# bartiq rounds a sum to 15 digits, but keeps a total that is stated.
_ADDED_EXACTLY = 10**15
_NOTES = (
    f"t_count is {T_PER_TOFFOLI} for each of the toffolis, and not in addition to them.",
    "A routine with children states a count only from 10^15, where bartiq's own sum would be "
    "rounded. That count includes the children's.",
    "A leaf marked collapsed holds the counts of all that it calls.",
)


def _resource(name: str, value: int, kind: str = "additive") -> Node:
    return {"name": name, "type": kind, "value": value}


def _resources(counts: Counts, least: int = 1) -> list[Node]:
    return [_resource(name, value) for name, value in counts.items() if value >= least]


class _Tree:
    def __init__(self, root: Routine) -> None:
        self._walk = Walk(root)
        self._numbers = {routine: number for number, routine in enumerate(self._walk)}
        self._reads: dict[Routine, int] = {}
        for routine, callees in reversed(list(self._walk.calls.items())):
            below = sum(times * self._reads[callee] for callee, times in callees.items())
            self._reads[routine] = below + isinstance(forwards(routine), Lookup | Fetch)
        self._pending: list[tuple[int, int, Node, Routine, int, int]] = []
        self._size = 0
        self.root = self._leaf(root, 1, 1)
        self.complete = self._open_dearest_first()
        # Zeros are left out below, so no sum would give these.
        self.root["resources"] += [_resource(k, 0) for k, v in self._counts(root).items() if not v]
        self.root["resources"].append(_resource("logical_qubits", root.qubits, "other"))

    def _counts(self, routine: Routine) -> Counts:
        return {
            "toffolis": routine.cost.toffolis,
            "t_count": T_PER_TOFFOLI * routine.cost.toffolis,
            "measurements": routine.cost.measurements,
            "qram_reads": self._reads[routine],
        }

    def _callees(self, routine: Routine) -> Counter[Routine]:
        """Those that add to a count."""
        callees: Counter[Routine] = Counter()
        for callee, times in self._walk.calls[routine].items():
            while isinstance(callee, Repeat):
                callee, times = callee.body, times * callee.times
            if any(self._counts(callee).values()):
                callees[callee] += times
        return +callees

    def _leaf(self, routine: Routine, runs: int, depth: int) -> Node:
        meta: Node = {"qubits": routine.qubits}
        if routine.level_name:
            meta["level"] = routine.level_name
        node = {
            "name": f"{stem(routine)}_{self._numbers[routine]}",
            "type": stem(routine),
            "meta": meta,
            "resources": _resources(self._counts(routine)),
        }
        self._size += 1
        if self._callees(routine):
            entry = -runs * routine.cost.toffolis, self._size, node, routine, runs, depth
            heapq.heappush(self._pending, entry)
        return node

    def _open(self, node: Node, routine: Routine, runs: int, depth: int) -> None:
        whole, children = self._counts(routine), []
        own = dict(whole)
        for callee, times in self._callees(routine).items():
            child = self._leaf(callee, runs * times, depth + 1)
            if times > 1:
                repetition = {"count": times, "sequence": {"type": "constant", "multiplier": 1}}
                name = f"repeat_{child['name']}"
                child = {"name": name, "repetition": repetition, "children": [child]}
            children.append(child)
            for name, value in self._counts(callee).items():
                own[name] -= times * value
        if any(own.values()):
            children.append({"name": "own_gates", "resources": _resources(own)})
        node["resources"] = _resources(whole, _ADDED_EXACTLY)
        node["children"] = children

    def _open_dearest_first(self) -> bool:
        """Says whether every routine is open somewhere."""
        opened: set[Routine] = set()
        collapsed: set[Routine] = set()
        while self._pending:
            _, _, node, routine, runs, depth = heapq.heappop(self._pending)
            if depth < MAX_QREF_DEPTH and (self._size < MAX_QREF_ROUTINES or routine not in opened):
                self._open(node, routine, runs, depth)
                opened.add(routine)
            else:
                node["meta"]["collapsed"] = True
                collapsed.add(routine)
        return collapsed <= opened


def qref(root: Routine, notes: list[str]) -> tuple[str, tuple[str, ...]]:
    """The text, and the notices about it."""
    tree = _Tree(root)
    tree.root["meta"]["notes"] = [*notes, *_NOTES]
    tree.root["meta"]["versions"] = versions().to_dict()
    text = json.dumps({"version": "v1", "program": tree.root}, separators=(",", ":"))
    cut = f"calls more than {MAX_QREF_DEPTH} deep are not listed; their callers hold their counts"
    return text + "\n", () if tree.complete else (cut,)
