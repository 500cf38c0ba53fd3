"""Turns a planned circuit into an estimate."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from bloqs.core import Routine
from bloqs.core.routine import T_PER_TOFFOLI
from bloqs.memory import Fetch, Lookup, QramModel
from bloqs.oracles.restricted import Restriction
from bloqs.oracles.steps import StepOracle
from qdp_cirq.common import wording
from qdp_cirq.common.collector import collector_paused
from qdp_cirq.common.errors import LimitError
from qdp_cirq.common.results import (
    ClassicalWork,
    Estimate,
    OracleUse,
    QramUse,
    WithoutIndexTables,
)
from qdp_cirq.costing.breakdown import breakdown
from qdp_cirq.costing.tables import index_entries, is_index, stored_tables, table_need, table_reads
from qdp_cirq.costing.walk import Walk
from qdp_cirq.hardware.circuits import physical_of
from qdp_cirq.hardware.declared import error_notices
from qdp_cirq.hardware.race import timing
from qdp_cirq.planning.job import Job
from qdp_cirq.recursions.index_tables import without_index_tables
from qdp_cirq.recursions.program import Program

_COUNTING = (
    f"A Toffoli, And or controlled swap costs {T_PER_TOFFOLI} T gates. Clifford gates are free, "
    "and so is undoing an And, which takes a measurement."
)
_IDEAL = "The QRAM is ideal: a read costs no gates and the table no qubits."
_ONLY_IDEAL = " The speed-up over the classical algorithm exists only on this assumption."
_DECLARED = (
    "The QRAM is declared: each read of a table, in the QRAM or in qubits, acts ideally and costs "
    "what the formulas of {} say. No circuit stands behind those costs."
)
_BUILT = "Each table read is a {} circuit, counted in full."
_NO_SPEED_UP = (
    " With reads paid for in gates, the T-count grows at least as fast as the classical steps: "
    "there is no speed-up."
)
_NO_TABLE = "This circuit reads no table, so it needs no QRAM."
_INDEXED = (
    "Ranks of subsets and candidates of searches are read from {} further words of QRAM. They are "
    "part of the entries, the reads and the precomputation. --index-tables off uses gates instead."
)
_WRITABLE = (
    "Tables that are built in superposition cannot live in read-only QRAM. Their qubits, and the "
    "working kept with them, are part of the logical qubits."
)
_FREE_ACCESS = (
    "Random access into qubits is free: {} reads of tables that the circuit builds in "
    "superposition cost no gates. That asks more than a read-only QRAM. With any other --qram, "
    "each such read takes a Toffoli for every stored bit."
)
_RACE = (
    "Classical steps, on both sides, run one at a time with {} at no cost. Loading "
    "a table into the QRAM takes no time."
)
_ONE_SIDED = (
    "--max-table limits only the quantum side: the classical side is not limited. --memory limits "
    "both"
)
_NO_RACE = "--classical-speed has no effect without --hardware or --plan fastest"
_SHARED = (
    "The searches and the hardware each have half of the error. The success probability is the "
    "searches' proven bound less the hardware's failures in the model."
)
_SUCCESS = "The success probability is proven for every instance, on error-free logical qubits."


def _memory_assumptions(model: QramModel, use: QramUse, needed: bool) -> Iterator[str]:
    if not use.reads:
        yield _NO_TABLE
    elif model.declared:
        yield _DECLARED.format(model.name)
    elif not model.free_reads:
        yield _BUILT.format(model.name) + _NO_SPEED_UP * needed
    else:
        if use.reads > use.writable_reads:
            yield _IDEAL + _ONLY_IDEAL * needed
        if use.writable_reads:
            yield _FREE_ACCESS.format(wording.count(use.writable_reads))
    if use.index_reads:
        yield _INDEXED.format(wording.count(use.index_entries))
    if use.writable_entries:
        yield _WRITABLE


def _qram_use(program: Program, model: QramModel, walk: Walk) -> QramUse:
    reads, tables = table_reads(walk), stored_tables(walk)
    indexing = [read for read in reads if isinstance(read, Lookup) and is_index(read.table)]
    return QramUse(
        model=model.name,
        declared=model.declared,
        reads=reads.total(),
        entries=sum(table.entries for table in tables),
        word_bits=max(
            (read.registers["word"] for read in reads if read not in indexing), default=0
        ),
        writable_entries=program.writable_entries,
        largest_table=table_need(walk),
        writable_reads=sum(count for read, count in reads.items() if isinstance(read, Fetch)),
        index_entries=index_entries(walk),
        index_reads=sum(reads[read] for read in indexing),
        widest_word_bits=max((read.registers["word"] for read in reads), default=0),
    )


def _by_gates(program: Program) -> WithoutIndexTables:
    plain = without_index_tables(program.bloq, program.n)
    walk = Walk(plain)
    assert not index_entries(walk), "every index table is read by leave of an `IndexTables`"
    return WithoutIndexTables(T_PER_TOFFOLI * plain.cost.toffolis, table_reads(walk).total())


def _oracle_use(counts: Counter[Routine]) -> OracleUse | None:
    oracles = [routine for routine in counts if isinstance(routine, StepOracle)]
    if not oracles:
        return None
    validity = sum(n for routine, n in counts.items() if routine.part == "validity oracle")
    dearest = max(oracle.cost.toffolis for oracle in oracles)
    restrictions = sum(n for routine, n in counts.items() if isinstance(routine, Restriction))
    return OracleUse(sum(counts[oracle] for oracle in oracles), dearest, validity, restrictions)


def classical_work(job: Job, program: Program) -> ClassicalWork:
    memory, baseline = job.options.memory, program.baseline
    rivals = tuple(dict.fromkeys(job.problem.rivals(job.instance, job.options, program)))
    fitting = [each for each in rivals if memory is None or each.words <= memory]
    if not fitting:
        least = min(rivals, key=lambda each: each.words)
        raise LimitError(
            f"no classical program here fits --memory {memory}, so there is no race: {least.name} "
            f"needs {least.words:,} words; give more, or use --max-table to limit the quantum "
            "side alone"
        )
    best = min(fitting, key=lambda each: each.steps)
    return ClassicalWork(
        program.precompute_steps,
        baseline.steps,
        baseline.name,
        best.steps,
        best.name,
        best.words,
        rivals,
    )


@collector_paused()
def estimate_job(job: Job, *, by_gates_too: bool = True) -> Estimate:
    """`without_index_tables` counts a second circuit, and is left out unless `by_gates_too`."""
    program, model = job.program(), job.options.model
    toffolis, walk = program.bloq.cost.toffolis, Walk(program.bloq)
    qram, physical, success = _qram_use(program, model, walk), None, program.success
    if job.options.hardware is not None:
        physical = physical_of(walk, job.options)
        success = math.nextafter(
            max(0.0, float(Fraction(success) - Fraction(physical.failure_probability))), 0
        )
    memory = _memory_assumptions(model, qram, job.problem.needs_qram)
    unused = (_NO_RACE,) if physical is None and job.options.classical_speed else ()
    limit = job.options.memory
    one_sided = (_ONE_SIDED,) if limit is None and job.options.max_table is not None else ()
    room = "unlimited memory" if limit is None else f"{wording.count(limit)} words of memory"
    faults = tuple(error_notices(walk, job.options, physical))
    closing = (
        (_SUCCESS,) if physical is None else (_SHARED, *physical.assumptions, _RACE.format(room))
    )
    estimate = Estimate(
        problem=job.problem.name,
        instance=None if job.instance is None else job.instance.name,
        n=job.n,
        t_count=T_PER_TOFFOLI * toffolis,
        toffolis=toffolis,
        toffoli_depth=program.bloq.depth,
        t_gates=0,
        rotations=0,
        logical_qubits=program.bloq.qubits,
        success_probability=success,
        plan=program.plan,
        breakdown=breakdown(walk),
        qram=qram,
        oracle=_oracle_use(walk.uses),
        classical=classical_work(job, program),
        assumptions=(*memory, *program.assumptions, _COUNTING, *closing),
        notices=job.notices + program.notices + faults + unused + one_sided,
        physical=physical,
        measurements=program.bloq.cost.measurements,
        case=program.case,
        read_as=job.read_as,
        without_index_tables=_by_gates(program) if by_gates_too and qram.index_reads else None,
    )
    if physical is None:
        return estimate
    return replace(estimate, race=timing(estimate, job.options.speed))
