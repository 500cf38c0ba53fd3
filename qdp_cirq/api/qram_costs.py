"""What `compare_qram` returns, and how it prints."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from qdp_cirq.common.results import Record, Result, layout
from qdp_cirq.common.text import table
from qdp_cirq.common.wording import count, rounded, short_time


@dataclass(frozen=True)
class StepCost(Record):
    t_count: int
    toffolis: int
    toffoli_depth: int
    measurements: int
    logical_qubits: int


@dataclass(frozen=True)
class PhysicalRead(Record):
    """One read on a machine of its own. The seconds include the first run of its factories."""

    seconds: float | int
    physical_qubits: int
    code_distance: int
    failure_probability: float


@dataclass(frozen=True)
class LookupCost(Record):
    """One read. The qubits include the address, the word and a table that is held in qubits.

    Attributes:
        load: How the algorithms read a word, which may be cheaper than this unitary read.
        erase: How they return it to zero.
    """

    model: str
    t_count: int
    toffolis: int
    toffoli_depth: int
    logical_qubits: int
    details: Mapping[str, Any]
    load: StepCost
    erase: StepCost
    #: Whether the costs come from a `QramDevice`'s formulas.
    declared: bool = False
    physical: PhysicalRead | None = None


@dataclass(frozen=True)
class QramComparison(Result):
    entries: int
    word_bits: int
    writable: bool
    models: tuple[LookupCost, ...]
    notices: tuple[str, ...]
    hardware: str | None = None


def _loads(result: QramComparison) -> str:
    rows: list[Sequence[str]] = [
        ("model", "step", "T-count", "Toffolis", "Toffoli depth", "measurements", "logical qubits")
    ]
    for cost in result.models:
        for model, name, step in (cost.model, "load", cost.load), ("", "erase", cost.erase):
            numbers = step.t_count, step.toffolis, step.toffoli_depth, step.measurements
            rows.append((model, name, *map(count, numbers), count(step.logical_qubits)))
    return f"Loading a word and erasing it, as the algorithms do\n{table(rows)}"


def _further_sections(result: QramComparison) -> Iterator[str]:
    if result.hardware is not None:
        rows: list[Sequence[str]] = [("model", "latency", "physical qubits", "code distance")]
        for cost in result.models:
            assert (read := cost.physical) is not None
            size = rounded(read.physical_qubits), count(read.code_distance)
            rows.append((cost.model, short_time(read.seconds), *size))
        yield f"One read on {result.hardware}\n{table(rows)}"
    if names := [cost.model for cost in result.models if cost.declared]:
        yield f"The costs of {', '.join(names)} are declared by formulas, with no circuit."


@layout.register
def _layout(result: QramComparison) -> str:
    rows: list[Sequence[str]] = [
        ("model", "T-count", "Toffolis", "Toffoli depth", "logical qubits", "block")
    ]
    for cost in result.models:
        numbers = (cost.t_count, cost.toffolis, cost.toffoli_depth, cost.logical_qubits)
        block = cost.details.get("block_size")
        rows.append((cost.model, *map(count, numbers), count(block) if block else ""))
    held = ", held in qubits" if result.writable else ""
    shape = f"{count(result.entries)} words of {result.word_bits} bits{held}"
    sections = f"One read of {shape}\n{table(rows)}", _loads(result), *_further_sections(result)
    return "\n\n".join(sections)
