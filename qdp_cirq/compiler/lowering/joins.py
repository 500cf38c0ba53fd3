"""What it costs to put one set before another, for a step that is a sum over pairs."""

from functools import cached_property

import numpy as np

from bloqs.core import Builder, Routine, Wires
from bloqs.numbers.logic import Logic
from bloqs.numbers.public import PairSum, Product, WeightedSum
from bloqs.numbers.sums import Terms, exact, merged, pair_terms, product, total, widened, width_of
from bloqs.search.solver import Sizes, Solver
from qdp_cirq.compiler.graph.algebra import FALSE
from qdp_cirq.compiler.graph.nodes import Node
from qdp_cirq.compiler.graph.tensors import Axis
from qdp_cirq.compiler.lowering.circuits import Computation
from qdp_cirq.compiler.lowering.words import Lowering, static_digits
from qdp_cirq.compiler.structure import PairCosts


def weighted_sum(logic: Logic, weights: Node, axis: Axis, members: np.ndarray, size: int) -> Terms:
    """The sum over a set of exactly this size, which is a load if that is 1."""
    if size == 1:
        digits = logic.load(members, static_digits(weights).full([axis]))
        return Terms.of_digits(digits, signed=weights.least < 0)
    if not weights.axes and weights.known:
        return Terms(np.ones(1, members.dtype), exact([size * weights.least]))
    least = sum(sorted(weights.low.full([axis]).tolist())[:size])
    most = sum(sorted(weights.high.full([axis]).tolist())[-size:])
    own = Lowering(logic, [], {}, {}).number(weights, (axis,))
    with logic.part(WeightedSum.within_step):
        terms = merged(product(logic, own, Terms(members[:, np.newaxis], np.ones((1, 1), int))))
        digits = total(logic, [terms], width_of(least, most), opened=weights.open)
    return Terms.of_digits(digits, signed=least < 0)


class _Sides:
    """Two disjoint sets of known sizes. The smaller one can be taken apart into its elements."""

    def __init__(self, logic: Logic, n: int, first: int, second: int) -> None:
        self.logic, self.sizes = logic, (first, second)
        self.sets = logic.input(n), logic.input(n)
        self._few = int(second < first)

    @cached_property
    def _elements(self) -> list[np.ndarray]:
        left, found = self.sets[self._few], []
        for _ in range(self.sizes[self._few] - 1):
            found.append(self.logic.first(left))
            left = self.logic.xor(left, found[-1])
        # Each must be a wire as it stands.
        return [self.logic.copied(each) for each in (*found, left)] if found else [left]

    def by_elements(self, matrix: np.ndarray, whole_cost: int) -> np.ndarray | None:
        """Each element's row, where it meets the other set. None if all the rows cost less."""
        n, _, planes = matrix.shape
        if min(self.sizes) * n * (1 + 2 * planes) - n >= whole_cost:
            return None
        rows = matrix.swapaxes(0, 1) if self._few else matrix
        loaded = np.stack(self.logic.loads(self._elements, rows))
        return self.logic.and_(loaded, self.sets[1 - self._few][:, np.newaxis])


def _join(pairs: PairCosts, first: int, second: int) -> Computation:
    logic, n = Logic(), pairs.n
    sides, width = _Sides(logic, n, first, second), pairs.most(first * second).bit_length()
    terms = [Terms(np.ones(1, np.int32), exact([-pairs.shift * first * second]))]
    for factors in pairs.products:
        sums = [
            weighted_sum(logic, factor, pairs.axes[0], members, size)
            for factor, members, size in zip(factors, sides.sets, sides.sizes)
        ]
        with logic.part(Product.within_step):
            terms.append(product(logic, *sums))
    with logic.part((Product if pairs.products else PairSum).within_step):
        if not pairs.products and width:
            matrix = static_digits(pairs.costs).full(pairs.axes)
            by_rows = int((matrix > 0).sum()) + 2 * int(
                (matrix > 0).sum((1, 2)).clip(0, n.bit_length() + matrix.shape[-1]).sum()
            )
            if (met := sides.by_elements(matrix, by_rows)) is None:
                terms += pair_terms(logic, Terms.of_digits(matrix), *sides.sets)
            else:
                terms.append(merged(Terms.of_digits(met.reshape(-1, met.shape[-1]))))
        digits = total(logic, terms, width, opened=pairs.costs.open)
    barred = np.zeros((), np.int32)
    if pairs.forbidden is not FALSE:
        matrix = widened(static_digits(pairs.forbidden).full(pairs.axes), 1)
        if (
            met := sides.by_elements(matrix, min(int((matrix > 0).sum()), n * n // 4) + 2 * n)
        ) is None:
            met = logic.and_(logic.meets(matrix[..., 0], sides.sets[1]), sides.sets[0])
        barred = logic.any(met.ravel())
    return Computation(logic.netlist(), np.append(digits, barred))


class JoinWorking(Routine):
    """All the gates of a join. Its inverse takes no Toffoli."""

    join: "CompiledJoin"

    @property
    def registers(self) -> dict[str, int]:
        return {"sets": self.join.problem_bits, "working": self.join.sizes.scratch}

    @property
    def part(self) -> str:
        return "oracle"

    def define(self, c: Builder, sets: Wires, working: Wires) -> None:
        self.join.computation.netlist.write(c, sets, working)


class CompiledJoin(Solver):
    """The problem is two disjoint sets of these sizes. Its value leaves out `pairs.constant`."""

    pairs: PairCosts
    first: int
    second: int

    @cached_property
    def computation(self) -> Computation:
        return _join(self.pairs, self.first, self.second)

    @property
    def problem_bits(self) -> int:
        return 2 * self.pairs.n

    @property
    def sizes(self) -> Sizes:
        return Sizes(len(self.computation.result), scratch=self.computation.netlist.size)

    def define(self, c: Builder, problem: Wires, value: Wires, scratch: Wires, **_: Wires) -> None:
        netlist, result = self.computation
        c.call(JoinWorking(self), problem, scratch)
        netlist.copy(c, result, problem, scratch, value)

    def release(self, c: Builder, problem: Wires, scratch: Wires) -> None:
        c.call(JoinWorking(self).adjoint(), problem, scratch)

    def __str__(self) -> str:
        return f"CompiledJoin({self.first} before {self.second})"
