"""Variable-time search over a staged check that a user supplies. See docs/variable-time.md."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import qualtran

import bloqs
from bloqs.core.routine import T_PER_TOFFOLI
from bloqs.search.variable_time import BestOf
from qdp_cirq.common.errors import LimitError
from qdp_cirq.common.options import Options
from qdp_cirq.common.record import NOT_A_KEY
from qdp_cirq.common.results import Result, layout
from qdp_cirq.common.text import table
from qdp_cirq.common.wording import at_least, count
from qdp_cirq.simulation.run import measured_circuit, measured_numbers
from qdp_cirq.simulation.sparse import SparseSimulator

_MOST_SIMULATED_BITS = 24


@dataclass(frozen=True)
class StagedSearch(Result):
    """`bloq` has one qubit, `value`, which it leaves 0 if it found a marked item."""

    bloq: BestOf = field(metadata=NOT_A_KEY)
    t_count: int
    logical_qubits: int
    success_probability: float
    _search: bloqs.VariableTimeSearch = field(metadata=NOT_A_KEY)

    def simulate(self, seed: int | None = None) -> int | None:
        """Runs the circuit gate by gate. Gives the marked item that it measured, or None."""
        if self._search.items > 2**_MOST_SIMULATED_BITS:
            raise LimitError(f"at most 2^{_MOST_SIMULATED_BITS} items can be simulated; use fewer")
        result = SparseSimulator(seed=seed).run(measured_circuit(self.bloq))
        return self._search.item(measured_numbers(result))


@layout.register
def _layout(result: StagedSearch) -> str:
    rows = [
        ("T-count", count(result.t_count)),
        ("logical qubits", count(result.logical_qubits)),
        ("success probability", f"at least {at_least(result.success_probability)}"),
    ]
    return f"A variable-time search of {count(result._search.items)} items\n{table(rows)}"


def variable_time_search(
    stages: Sequence[qualtran.Bloq],
    *,
    items: int,
    squared_times: int | None = None,
    error: float = 0.01,
) -> StagedSearch:
    """Searches the numbers below `items` for one that the check marks.

    Args:
        stages: Each runs the check from its start, for longer than the last. It reads `item` and
            writes the bits `finished` and `marked`, the second only with the first.
        squared_times: A bound on the sum, over the items, of the squared Toffolis of the first
            stage that finishes the item. Without one, the search repeats with rising bounds.
    """
    search = bloqs.VariableTimeSearch(
        stages, items=items, squared_times=squared_times, error=Options(error=error).error
    )
    bloq = search.routine
    t_count = T_PER_TOFFOLI * bloq.cost.toffolis
    return StagedSearch(bloq, t_count, bloq.qubits, search.success_probability, search)
