"""Resource estimates and gate-level simulation of quantum dynamic programming algorithms."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from qdp_cirq.api import build, estimate, load, simulate, solve, verify
from qdp_cirq.common.errors import InputError, LimitError, QdpError
from qdp_cirq.common.versions import versions as _versions
from qdp_cirq.problems import PROBLEMS
from qdp_cirq.reporting.constants import exponents

if TYPE_CHECKING:
    from bloqs.memory import QramDevice, QramModel
    from qdp_cirq.api.crossover import crossover
    from qdp_cirq.api.qram import compare_qram
    from qdp_cirq.api.steps import step_bloq
    from qdp_cirq.api.sweep import sweep
    from qdp_cirq.api.variable_time import variable_time_search
    from qdp_cirq.compiler.declarations import Matrix, Number, ScoredSets, Sets, Universe, Vector
    from qdp_cirq.export import call_graph, circuit, compile_circuit
    from qdp_cirq.problems.compiled import ordering
    from qdp_cirq.problems.custom import HypercubeProblem
    from qdp_cirq.problems.custom_split import SplitProblem
    from qdp_cirq.reporting.writing import report
    from qdp_cirq.simulation.sparse import AncillaError, SparseSimulator

# Most of these need Cirq or Qualtran, which take seconds to import.
_ON_DEMAND = {
    "AncillaError": "qdp_cirq.simulation.sparse",
    **dict.fromkeys(
        ("Matrix", "Number", "ScoredSets", "Sets", "Universe", "Vector"),
        "qdp_cirq.compiler.declarations",
    ),
    "ordering": "qdp_cirq.problems.compiled",
    "step_bloq": "qdp_cirq.api.steps",
    "HypercubeProblem": "qdp_cirq.problems.custom",
    "QramDevice": "bloqs.memory",
    "QramModel": "bloqs.memory",
    "SparseSimulator": "qdp_cirq.simulation.sparse",
    "SplitProblem": "qdp_cirq.problems.custom_split",
    "call_graph": "qdp_cirq.export",
    "circuit": "qdp_cirq.export",
    "compare_qram": "qdp_cirq.api.qram",
    "compile_circuit": "qdp_cirq.export",
    "crossover": "qdp_cirq.api.crossover",
    "report": "qdp_cirq.reporting.writing",
    "sweep": "qdp_cirq.api.sweep",
    "variable_time_search": "qdp_cirq.api.variable_time",
}

__all__ = [
    "PROBLEMS",
    "AncillaError",
    "HypercubeProblem",
    "InputError",
    "LimitError",
    "Matrix",
    "Number",
    "QdpError",
    "QramDevice",
    "QramModel",
    "ScoredSets",
    "Sets",
    "SparseSimulator",
    "SplitProblem",
    "Universe",
    "Vector",
    "build",
    "call_graph",
    "circuit",
    "compare_qram",
    "compile_circuit",
    "crossover",
    "estimate",
    "exponents",
    "load",
    "ordering",
    "report",
    "simulate",
    "solve",
    "step_bloq",
    "sweep",
    "variable_time_search",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return _versions().qdp_cirq
    if name not in _ON_DEMAND:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_ON_DEMAND[name]), name)
