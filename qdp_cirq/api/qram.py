"""One table lookup, priced under each QRAM model or built under one."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from numbers import Integral
from typing import TYPE_CHECKING, Any

from qdp_cirq.api.qram_costs import LookupCost, PhysicalRead, QramComparison, StepCost
from qdp_cirq.common.errors import InputError, LimitError
from qdp_cirq.common.machine import Hardware
from qdp_cirq.common.options import (
    BUDGETED_MODEL,
    QRAM_MODELS,
    Options,
    check_model,
    make_model,
    model_notices,
    whole_number,
)
from qdp_cirq.formats.words import MAX_WORD_BITS, read_words

if TYPE_CHECKING:
    from bloqs.core import Routine
    from bloqs.memory import QramModel

TableLike = str | os.PathLike[str] | Iterable[int]

MAX_ADDRESS_BITS = 4096
_MAX_IDEAL_BITS = 62


@dataclass(frozen=True)
class _Memory:
    entries: int
    word_bits: int
    writable: bool
    words: list[int] | None = None
    notices: tuple[str, ...] = ()

    def read(self, model: "QramModel", *, unitary: bool = True) -> "Routine":
        import numpy as np

        from bloqs.imported import NoCircuitError
        from bloqs.memory import Fetch, Lookup, Table

        source = None if self.words is None else lambda: np.array(self.words, dtype=object)
        table = Table(self.entries, self.word_bits, source)
        fetch = Fetch(self.entries, self.word_bits, model)
        read = fetch if self.writable else Lookup.of(table, model, unitary)
        try:
            _ = read.cost
        except NoCircuitError as error:
            raise InputError(str(error)) from error
        return read


def _listed(table: Any) -> list[int]:
    if isinstance(table, Mapping | Set) or not isinstance(table, Iterable):
        raise InputError(
            f"a table cannot be of type {type(table).__name__}; give a path or a list of words, "
            "or a shape with --entries and --bits"
        )
    words = list(table)
    for address, word in enumerate(words):
        if not isinstance(word, Integral) or word < 0:
            raise InputError(f"word {address} is {word!r}; use whole numbers from 0 up")
    if not words:
        raise InputError("the table is empty; give at least one word")
    return [int(word) for word in words]


def _memory(table: TableLike | None, entries: Any, bits: Any, writable: bool) -> _Memory:
    if not isinstance(writable, bool):
        raise InputError(f"writable must be True or False, not {writable!r}")
    if bits is not None:
        bits = whole_number("bits", bits, 1, MAX_WORD_BITS)
    if table is None:
        if entries is None or bits is None:
            raise InputError("give a table of words, or its shape with both --entries and --bits")
        entries = whole_number("entries", entries, 1)
        if entries > 2**MAX_ADDRESS_BITS:
            raise LimitError(f"--entries is past the limit of 2^{MAX_ADDRESS_BITS}; use fewer")
        return _Memory(entries, bits, writable)
    if entries is not None:
        raise InputError("a table sets its own number of entries; drop --entries or the table")
    if isinstance(table, str | os.PathLike):
        where, (words, notices) = f"{os.fspath(table)}: ", read_words(table)
    else:
        where, words, notices = "", _listed(table), ()
    needed = max(1, max(words).bit_length())
    if needed > MAX_WORD_BITS:
        raise LimitError(f"a word is past the limit of {MAX_WORD_BITS} bits; split the table")
    if bits is not None and bits < needed:
        raise InputError(
            f"{where}the word at address {words.index(max(words))} needs {needed} bits; "
            f"raise --bits from {bits}, or drop it"
        )
    if writable:
        notices += ("the table is held in qubits, so its words set only its shape",)
    return _Memory(len(words), bits or needed, writable, words, notices)


def _step_cost(routine: "Routine") -> StepCost:
    from bloqs.core.routine import T_PER_TOFFOLI

    toffolis, measurements = routine.cost.toffolis, routine.cost.measurements
    return StepCost(T_PER_TOFFOLI * toffolis, toffolis, routine.depth, measurements, routine.qubits)


def _on_machine(read: "Routine", options: Options) -> tuple[PhysicalRead, list[str]]:
    from qdp_cirq.costing.walk import Walk
    from qdp_cirq.hardware.circuits import physical_of
    from qdp_cirq.hardware.declared import error_notices

    # A read has no search to share the error with.
    machine = physical_of(walk := Walk(read), options, error=options.error)
    size = machine.physical_qubits, machine.code_distance
    priced = PhysicalRead(machine.runtime_seconds, *size, machine.failure_probability)
    return priced, list(error_notices(walk, options, machine))


def _models(model: Any, qubit_budget: int | None) -> list["str | QramModel"]:
    if not isinstance(model, list | tuple):
        check_model(model, qubit_budget)
        return list(QRAM_MODELS) if model is None else [model]
    if not model or any(each is None for each in model):
        raise InputError("a list of models needs a name or a model in each place, and at least one")
    for each in model:
        check_model(each, None)
    check_model(BUDGETED_MODEL if BUDGETED_MODEL in model else model[0], qubit_budget)
    return list(model)


def compare_qram(
    table: TableLike | None = None,
    *,
    entries: int | None = None,
    bits: int | None = None,
    model: "str | QramModel | Sequence[str | QramModel] | None" = None,
    qubit_budget: int | None = None,
    writable: bool = False,
    hardware: str | os.PathLike[str] | Hardware | None = None,
    error: float | None = None,
) -> QramComparison:
    """The cost of one read, and of a load and its erasure, under every model or those given.

    Args:
        table: A file of words, or the words. Without it, `entries` and `bits` give a shape.
        bits: The width of a word. A table's default is that of its largest word.
        qubit_budget: The most ancillas that select-swap may use.
        writable: Whether the table is held in qubits.
        hardware: A machine on which to price one read.
        error: The chance that the read may fail there. The default is 0.01.
    """
    from qdp_cirq.hardware import load_hardware

    choices = _models(model, qubit_budget)
    if hardware is None and error is not None:
        raise InputError("--error applies only to a read on a machine; add --hardware")
    machine = None if hardware is None else load_hardware(hardware)
    options = Options(hardware=machine, error=Options.error if error is None else error)
    memory = _memory(table, entries, bits, writable)
    costs, notices = [], list(memory.notices)
    for choice in choices:
        each = make_model(choice, qubit_budget)
        read, load = memory.read(each), memory.read(each, unitary=False)
        cost, ancillas = _step_cost(read), read.cost.ancillas
        details = {"ancillas": ancillas, **each.details(memory.entries, memory.word_bits, writable)}
        counts = cost.t_count, cost.toffolis, cost.toffoli_depth, cost.logical_qubits
        steps = _step_cost(load), _step_cost(load.adjoint())
        physical, faults = _on_machine(read, replace(options, qram=each)) if machine else (None, [])
        costs.append(LookupCost(each.name, *counts, details, *steps, each.declared, physical))
        notices += [*model_notices(each), *faults]
        if each.free_reads and not each.declared:
            notices.append(f"{each.name} is an assumption, not a circuit: its read is not counted")
        if (budget := details.get("qubit_budget")) is not None and ancillas > budget:
            notices.append(
                f"no block size fits a budget of {budget} qubits, so {each.name} falls back to "
                f"block size 1, which needs {ancillas}"
            )
    shape = memory.entries, memory.word_bits, writable
    return QramComparison(*shape, tuple(costs), tuple(notices), machine.name if machine else None)


def lookup_bloq(
    table: TableLike | None = None,
    *,
    entries: int | None = None,
    bits: int | None = None,
    model: "str | QramModel | None" = None,
    qubit_budget: int | None = None,
    writable: bool = False,
) -> "Routine":
    """The circuit of one read, on `address` and `word`, with `memory` between them if writable.

    The arguments are those of `compare_qram`. The default model is qrom, or select-swap if there
    is a qubit budget.
    """
    check_model(model, qubit_budget)
    memory = _memory(table, entries, bits, writable)
    ideal = model == "ideal" or getattr(model, "acts_ideally", False)
    if not writable:
        if memory.words is None:
            raise InputError(
                "the circuit of a read-only table depends on its words; give a table of them, "
                "or add --writable for a table held in qubits"
            )
        if ideal and max(memory.words) >> _MAX_IDEAL_BITS:
            raise LimitError(
                f"an ideal read holds words of at most {_MAX_IDEAL_BITS} bits; use another model"
            )
    default = "qrom" if qubit_budget is None else BUDGETED_MODEL
    return memory.read(make_model(model or default, qubit_budget))
