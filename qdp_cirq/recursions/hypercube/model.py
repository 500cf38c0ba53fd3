"""Chooses the layers of the hypercube recursion, by a model of its cost in log2 of Toffolis.

The model only ranks plans. Every count that is reported comes from the circuit.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bloqs.algorithms.hypercube.cube import Cube, PathCost
from bloqs.algorithms.hypercube.tables import Relax
from bloqs.core import Interned
from qdp_cirq.recursions.binomials import log_comb
from qdp_cirq.recursions.exponents import MAX_LAYERS
from qdp_cirq.recursions.hypercube.plans import SubcubePlan

# Calls of A per root of the candidates, with what an inner level's failures cost its parent.
_DESCENT_CALLS = 4.3
_DECISION_CALLS = 1.6
# A subcube takes the shallowest tables that cost no more doublings than this over the best.
_SHALLOWER = 0.25
# Among plans that cannot keep within their room, each bit too many costs this many doublings.
_CROWDING = 64
# Where a subcube can be searched, the plain DP takes at most this many dimensions. Past that it
# saves few T gates for the qubits that it takes.
_PLAIN_ROOM = 14


class Restricted(NamedTuple):
    """The Toffolis of restricting the oracle to each dimension, and of a step from each size."""

    once: tuple[float, ...]
    step: tuple[float, ...]


class LayerModel(Interned):
    """Layers rise from the table's depth. Each is searched from the next, the last from the middle.

    Alternative plans have equal models, so interning lets them share what one has found.

    Attributes:
        relax: The Toffolis of one step of dynamic programming, without the oracle.
        by_head: Whether the oracle is called for each entry, and not for each step.
        recursive: Whether a subcube may be searched. That pays only if reading its table is free.
        scanned: Whether the layers are scanned.
        indexed: Whether ranks and candidates are read from tables.
        room: log2 of the most words in a subcube's table.
        plain_room: The same for the plain DP.
    """

    n: int
    relax: int
    oracle: int
    by_head: bool
    restricted: Restricted | None
    descent: bool
    recursive: bool
    scanned: bool
    indexed: bool
    room: float
    plain_room: float

    @property
    def _calls(self) -> float:
        return math.log2(_DESCENT_CALLS if self.descent else _DECISION_CALLS)

    def _filling(self, dimension: int) -> np.ndarray:
        """One table of a subcube, to each depth."""
        sizes = np.arange(dimension + 1)
        entries, calls = log_comb(dimension, sizes), np.minimum(sizes, 1 if self.by_head else sizes)

        def filling(oracle: np.ndarray | float) -> np.ndarray:
            each = 0.01 + sizes * float(max(1, self.relax)) + calls * oracle
            return np.logaddexp2.accumulate(entries + np.log2(each))

        plain = filling(float(self.oracle))
        if self.restricted is None:
            return plain
        once, step = self.restricted
        local = filling(np.array(step[:1] + step[:dimension]))
        return np.asarray(np.minimum(plain, np.logaddexp2(local, math.log2(1 + once[dimension]))))

    def table(self, dimension: int, depths: np.ndarray) -> np.ndarray:
        """Filling both tables of a subcube to each depth."""
        crowding = _CROWDING * np.maximum(0, log_comb(dimension, depths) - self.room) * (depths > 1)
        return np.asarray(1 + self._filling(dimension)[depths] + crowding)

    def _splitting(self, sizes: np.ndarray | int) -> np.ndarray:
        return np.log2(self.n * (8 if self.indexed else 3 * np.maximum(sizes, 1)))

    def _search(self, candidates: np.ndarray) -> np.ndarray:
        return 1 + candidates if self.scanned else self._calls + candidates / 2

    def _ranking(self, depths: np.ndarray) -> np.ndarray:
        return np.log2(1 + 4.0 * depths * (1 if self.indexed else depths))

    def _climb(self, below: np.ndarray, size: int, cubes: np.ndarray) -> np.ndarray:
        """The cost of reaching `size` through each lower layer, whose costs are the last axis."""
        lower = np.arange(size)
        beside = np.logaddexp2(cubes[size - lower], self._splitting(size))
        search = self._search(log_comb(size, lower))
        return search + np.logaddexp2(below[..., :size], beside)

    @cached_property
    def _subcubes(self) -> tuple[np.ndarray, np.ndarray]:
        """The cost of each dimension up to n / 2, and the best depth of its tables."""
        most = (self.n + 1) // 2
        half = (most + 1) // 2
        cubes, best_depth = np.zeros(most + 1), np.zeros(most + 1, dtype=int)
        # reach[depth, size], with any number of layers: more than six never gain enough to matter.
        reach = np.full((half + 1, half + 1), np.inf)
        np.fill_diagonal(reach, self._ranking(np.arange(half + 1)))
        for dimension in range(1, most + 1):
            crowding = _CROWDING * max(0, dimension - self.plain_room)
            cubes[dimension] = self._filling(dimension)[-1] + crowding
            if dimension > 1:
                middle = (dimension + 1) // 2
                depths = np.arange(1, middle + 1)
                costs = np.logaddexp2(
                    self.table(dimension, depths), self.middle(dimension) + reach[depths, middle]
                )
                pick = int(np.argmax(costs <= costs.min() + _SHALLOWER))
                best_depth[dimension] = depths[pick]
                if self.recursive:
                    cubes[dimension] = min(cubes[dimension], costs[pick])
            if dimension <= half:
                reach[:dimension, dimension] = self._climb(reach[:dimension], dimension, cubes).min(
                    1
                )
        return cubes, best_depth

    def middle(self, dimension: int) -> float:
        """Searches of one side for each search of a subcube."""
        return 1 + self._calls + float(log_comb(dimension, dimension // 2)) / 2

    def subcube_depth(self, dimension: int) -> int:
        return int(self._subcubes[1][dimension])

    def side(
        self, size: int, depth: int, *, read: int = 0, most: int = MAX_LAYERS
    ) -> tuple[float, tuple[int, ...]]:
        """The best of `sides`."""
        if (key := (size, depth, read, most)) not in self._best_sides:
            self._best_sides[key] = min(self.sides(size, depth, read=read, most=most))
        return self._best_sides[key]

    @cached_property
    def _best_sides(self) -> dict[tuple[int, ...], tuple[float, tuple[int, ...]]]:
        return {}

    def sides(
        self, size: int, depth: int, *, read: int, most: int
    ) -> list[tuple[float, tuple[int, ...]]]:
        """For each number of layers, the cost of reaching `size` steps out, and the best layers.

        Args:
            read: The Toffolis of one table read.
        """
        costs = np.full(size + 1, np.inf)
        costs[depth] = np.logaddexp2(self._ranking(np.array(depth)), math.log2(max(1, read)))
        if depth == size:
            return [(float(costs[depth]), ())]
        sizes, lower = np.arange(depth, size + 1)[:, np.newaxis], np.arange(depth, size + 1)
        gaps, costs = np.maximum(sizes - lower, 0), costs[depth:]
        search = np.where(gaps > 0, self._search(log_comb(sizes, sizes - gaps)), np.inf)
        beside = np.logaddexp2(self._subcubes[0][gaps], self._splitting(sizes))
        routes: list[tuple[int, ...]] = [()] * len(costs)
        options = []
        for _ in range(min(most, size - depth)):
            through = search + np.logaddexp2(costs, beside)
            costs = through.min(axis=1)
            routes = [(*routes[j], depth + j) for j in through.argmin(axis=1).tolist()]
            options.append((float(costs[-1]), routes[-1]))
        return options


def _restricted(path_cost: PathCost) -> Restricted | None:
    """Counted at a few sizes, and read off a line between them."""
    n = path_cost.n
    sizes = sorted({min(size, n) for size in (3, 6, 8, 9, *(2**j for j in range(1, 13)))})
    counted = [each for size in sizes if (each := Cube(path_cost, size).restriction)]
    if not counted:
        return None
    once = [(each.cost.toffolis + each.cost.inverse_toffolis) / 2 for each in counted]
    steps = [each.step(each.dimension - 1).cost.toffolis for each in counted]
    every = np.arange(n + 1)
    spread = np.interp(every, sizes, once), np.interp(every + 1, sizes, steps)
    return Restricted(*(tuple(each.tolist()) for each in spread))


def layer_model(path_cost: PathCost, plan: SubcubePlan, *, indexed: bool) -> LayerModel:
    bits = path_cost.value_bits(path_cost.n)
    recursive = plan.model.free_reads and plan.search != "scan" and plan.subcubes != "dp"
    room = plan.thrift.room or math.inf
    return LayerModel(
        path_cost.n,
        Relax(path_cost, bits, False).cost.toffolis,
        path_cost.edge.cost.toffolis,
        path_cost.edge.oracle.by_head,
        _restricted(path_cost),
        descent=bits > 1,
        recursive=recursive,
        scanned=plan.search == "scan",
        indexed=indexed,
        room=room,
        plain_room=min(room, _PLAIN_ROOM) if recursive else room,
    )
