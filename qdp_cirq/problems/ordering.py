"""The seven vertex ordering problems of section 3.2 of the paper."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

import numpy as np

from qdp_cirq.common.facts import Facts, Faster
from qdp_cirq.common.options import Options
from qdp_cirq.instances.graphs import Graph, complete_neighbours
from qdp_cirq.problems.bounds import on_the_hypercube
from qdp_cirq.problems.graph_problem import GraphProblem
from qdp_cirq.problems.witnesses import ORDER_COSTS, Witness
from qdp_cirq.recursions.hypercube.measures import boundary, leaving_edges, reached
from qdp_cirq.recursions.hypercube.steps import Steps
from qdp_cirq.recursions.hypercube.tuning import TUNING, check_tuning
from qdp_cirq.recursions.plans import RecursionPlan
from qdp_cirq.recursions.program import Answer, Found, Program

_FASTER = (
    "A faster classical algorithm exists for {}: it takes 1.735^n steps (Fomin, Todinca and "
    "Villanger), which beats this one's {} as well as the baseline."
)
_SLOWER = (
    "This algorithm grows as 1.618^n, up to smaller factors. The best classical one takes 1.735^n "
    "steps (Fomin, Todinca and Villanger), which is less than the baseline."
)
_ELIMINATION = Faster(
    1.735,
    "On any graph, the classical algorithm of Fomin, Todinca and Villanger takes 1.735ⁿ steps.",
)
_SEPARATION = Faster(1.89, "A faster classical algorithm takes 1.89ⁿ steps.")
_CASE = "complete graph, which has the largest oracle"
_COMPLETE = (
    "The graph is complete, which makes its oracle the largest. Another graph gets its own plan, "
    "which can need more T gates, qubits or table entries."
)


@dataclass
class Ordering(GraphProblem):
    """The least, over vertex orders, of the sum or the largest of f, less the edges if asked."""

    name: str
    measure: Callable[[Sequence[int], np.ndarray, int], np.ndarray]
    combine: Literal["sum", "max"]
    less_edges: bool = False
    faster: Faster | None = None

    witness_name = "order"

    def __post_init__(self) -> None:
        self.value_name = self.name
        by_bags = self.measure is reached and self.combine == "max"
        self.algorithms = ("paper", "halving", *["bags"] * by_bags)
        self.takes = (*TUNING, "threshold") if self.combine == "max" else TUNING

    @cached_property
    def facts(self) -> Facts:
        return on_the_hypercube(self.name, faster=self.faster)

    def _steps(self, graph: Graph) -> Steps:
        return Steps(graph.n, self.combine, partial(self.measure, graph.neighbours))

    def _answer(self, graph: Graph, found: Found) -> Answer:
        if found is None:
            return Answer(None, None)
        total, order = found
        return Answer(total - self.less_edges * len(graph.edges), [graph.labels[v] for v in order])

    def price(self, instance: Graph, witness: Witness) -> int:
        return ORDER_COSTS[self.name](instance, witness)

    def solve(self, instance: Graph) -> Answer:
        return self._answer(instance, self._steps(instance).solve())

    def check_options(self, n: int, options: Options) -> None:
        check_tuning(n, options)

    def program(
        self, instance: Graph | None, n: int, options: Options, plan: RecursionPlan | None
    ) -> Program:
        from bloqs.oracles.orderings import Adjacency, Boundary, LeavingEdges, Reached
        from qdp_cirq.recursions.bags.algorithm import BagsProgram
        from qdp_cirq.recursions.hypercube.algorithm import path_program

        if instance is None:
            masks = complete_neighbours(n)
            steps, answer = Steps(n, self.combine, None), None
            assumed = [_COMPLETE]
        else:
            masks, steps = instance.neighbours, self._steps(instance)
            answer = partial(self._answer, instance)
            assumed = [f"The oracle is built for this graph's {len(instance.edges):,} edges."]
        circuits: dict[object, type[Reached | Boundary | LeavingEdges]] = {
            reached: Reached,
            boundary: Boundary,
            leaving_edges: LeavingEdges,
        }
        oracle = circuits[self.measure](Adjacency(masks))
        if self.measure is reached:
            beaten = {"paper": "1.817^n", "halving": "2^n"}
            faster = _FASTER.format(self.name, beaten.get(options.algorithm))
            assumed.append(_SLOWER if options.algorithm == "bags" else faster)
        minus = self.less_edges * oracle.graph.edge_count
        path = path_program(steps, oracle, oracle.largest, options, plan)
        if options.algorithm == "bags" and isinstance(oracle, Reached) and n > 1:
            path = BagsProgram(steps, oracle, options, plan)
        program = path.program(answer, minus).assuming(*assumed)
        return program.standing_for(_CASE) if instance is None else program


TREEWIDTH = Ordering("treewidth", reached, "max", faster=_ELIMINATION)
FILL_IN = Ordering("fill-in", reached, "sum", less_edges=True, faster=_ELIMINATION)
PATHWIDTH = Ordering("pathwidth", boundary, "max", faster=_SEPARATION)
SUM_CUT = Ordering("sum-cut", boundary, "sum")
INTERVAL_COMPLETION = Ordering("interval-completion", boundary, "sum", less_edges=True)
CUTWIDTH = Ordering("cutwidth", leaving_edges, "max")
LINEAR_ARRANGEMENT = Ordering("linear-arrangement", leaving_edges, "sum")
