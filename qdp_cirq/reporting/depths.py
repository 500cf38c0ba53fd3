"""Counts the rows of one size: a plan for each depth of table, and a rival for each memory."""

import math
from collections.abc import Iterator
from fractions import Fraction

from qdp_cirq.common.results import Rival
from qdp_cirq.costing.tables import table_need, table_reads
from qdp_cirq.costing.walk import Walk
from qdp_cirq.hardware.circuits import physical_of
from qdp_cirq.planning.job import Job
from qdp_cirq.recursions.program import Program
from qdp_cirq.reporting.grid import PlanRow, SizeRows


def _row(job: Job, program: Program) -> PlanRow:
    walk, toffolis = Walk(program.bloq), program.bloq.cost.toffolis
    physical = physical_of(walk, job.options)
    read = physical.qram_read_seconds
    return PlanRow(
        program.plan.recursion,
        program.plan.table_size,
        len({level.name for level in program.plan.levels}),
        toffolis,
        0 if read is None else table_reads(walk).total(),
        program.precompute_steps,
        table_need(walk),
        program.bloq.qubits,
        float(Fraction(physical.gate_seconds) / max(1, toffolis)),
        float(read or 0),
    )


def _rivals(job: Job, program: Program) -> Iterator[Rival]:
    memory = None
    while True:
        rivals = job.problem.rivals(job.instance, job.with_options(memory=memory).options, program)
        fitting = [each for each in rivals if memory is None or each.words <= memory]
        if not fitting:
            return
        yield (best := min(fitting, key=lambda each: each.steps))
        if (memory := best.words - 1) < 1000:
            return


def size_rows(job: Job) -> SizeRows:
    found = job.problem.recursions(job.instance, job.n, job.options)
    if found:
        job = job.with_options(recursion=job.program().plan.recursion)
    paper, best = job.build(None), {}
    for other in sorted(paper.alternatives(math.inf), key=lambda each: each.doublings):
        best.setdefault(other.precompute_steps, other.plan)
    plans = [paper, *map(job.build, best.values())]
    return SizeRows(job.n, tuple(_row(job, each) for each in plans), tuple(_rivals(job, paper)))
