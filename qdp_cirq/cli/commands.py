"""Each command returns its result, which knows its own layout."""

from dataclasses import dataclass, field
from typing import Any

from qdp_cirq import api
from qdp_cirq.api.qram_costs import QramComparison
from qdp_cirq.cli.streams import tell
from qdp_cirq.common.errors import InputError
from qdp_cirq.common.files import input_files
from qdp_cirq.common.results import Result, layout
from qdp_cirq.export import Export, check_destination, compile_circuit, write_bloq
from qdp_cirq.reporting import constants


def estimate(problem: api.ProblemLike, file: str | None, **options: Any) -> Result:
    return api.estimate(problem, file, **options)


def simulate(problem: api.ProblemLike, file: str | None, **options: Any) -> Result:
    return api.simulate(problem, file, progress=tell, **options)


def verify(problem: api.ProblemLike, file: str | None, **options: Any) -> Result:
    return api.verify(problem, file, progress=tell, **options)


def solve(problem: api.ProblemLike, file: str | None, **options: Any) -> Result:
    return api.solve(problem, file, **options)


def compile_(problem: api.ProblemLike, file: str | None, output: str, **options: Any) -> Result:
    return compile_circuit(problem, file, output, **options)


@dataclass(frozen=True)
class _WrittenLookup(QramComparison):
    export: Export = field(kw_only=True)


@layout.register
def _layout(result: _WrittenLookup) -> str:
    return f"{layout.dispatch(QramComparison)(result)}\n\n{layout(result.export)}"


def qram(table: str | None, output: str | None, dialect: str | None, **options: Any) -> Result:
    from qdp_cirq.api.qram import compare_qram, lookup_bloq

    if output is not None:
        check_destination(output, dialect, input_files(table=table, hardware=options["hardware"]))
    elif dialect is not None:
        raise InputError("--dialect applies only to a file that is written; add -o OUT.qasm")
    machine = {key: options.pop(key) for key in ("hardware", "error")}
    result = compare_qram(table, **options, **machine)
    if output is None:
        return result
    title = f"A lookup in {table or 'qubits'}" + ", at declared costs" * result.models[0].declared
    written = write_bloq(lookup_bloq(table, **options), output, title, dialect)
    return _WrittenLookup(**vars(result), export=written)


def exponents(plot: str | None, **options: Any) -> Result:
    result = constants.exponents(**options)
    if plot is not None:
        constants.plot_crossover(plot, len(result.layers))
    return result
