"""The race at one size, for a search that asks only who is ahead."""

import math
from contextlib import suppress
from fractions import Fraction

from qdp_cirq.common.errors import LimitError
from qdp_cirq.costing.walk import Walk
from qdp_cirq.hardware.circuits import physical_of
from qdp_cirq.hardware.race import Race
from qdp_cirq.planning.choosing import Timed, need_of, ranked
from qdp_cirq.planning.estimate import classical_work
from qdp_cirq.planning.job import Job

# A run that is this many times as long as its gates is mostly reads.
_MOSTLY_READS = 10


def planned_race(job: Job) -> Race:
    """That of the job's estimate, without the counts that only an estimate shows."""
    program = job.program()
    steps = classical_work(job, program).best_steps
    return Race(Timed.of(program, job.options).seconds, steps / job.options.speed)


def hopeful_race(job: Job, lead: Fraction, recursion: str) -> Race:
    """Of the plans that are always counted, that of the first with this lead, or else the best.

    So a lead here is a lead for the fastest plan. The converse may fail.
    """
    options, limits = job.options, (job.options.max_table, job.options.memory)
    limit = min((each for each in limits if each is not None), default=math.inf)
    ways, best = job.with_options(max_table=None).ways(), None
    way = next((each for each in ways if each.options.recursion == recursion), ways[0])
    with suppress(LimitError):
        paper = way.build(None)
        classical = classical_work(job, paper).best_steps / options.speed
        for other, sure in ranked(paper, Timed.of(paper, options, Fraction(1)), limit):
            if sure and need_of(program := way.build(other.plan)) <= limit:
                physical = physical_of(Walk(program.bloq), options)
                seconds = Race.quantum_seconds(physical, program.precompute_steps, options.speed)
                if seconds * lead < classical:
                    return Race(seconds, classical)
                # The ranking leaves reads out, so a plan far down it may be far quicker.
                if _MOSTLY_READS * physical.gate_seconds < physical.runtime_seconds:
                    return planned_race(job)
                best = min(best or seconds, seconds)
    return planned_race(job) if best is None else Race(best, classical)
