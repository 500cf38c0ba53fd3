"""Runs a planned circuit on either engine, and reads the answer off its measurements."""

import secrets
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import cirq

from bloqs.core import Routine, TooLargeError
from bloqs.core.routine import T_PER_TOFFOLI
from qdp_cirq.common import wording
from qdp_cirq.common.collector import collector_paused
from qdp_cirq.common.errors import InputError, LimitError
from qdp_cirq.common.limits import MAX_SIMULATION_SECONDS
from qdp_cirq.common.results import Simulation
from qdp_cirq.planning.job import Job
from qdp_cirq.recursions.program import Program
from qdp_cirq.simulation import progress
from qdp_cirq.simulation.admission import counted_program, runnable_program
from qdp_cirq.simulation.forecast import Forecast
from qdp_cirq.simulation.lowering import Rewrite, lower, unchanged
from qdp_cirq.simulation.outcomes import outcomes, rank
from qdp_cirq.simulation.portable import Portable
from qdp_cirq.simulation.prediction import Levels, UnpredictableError, predict
from qdp_cirq.simulation.progress import Report
from qdp_cirq.simulation.sampling import Drawer
from qdp_cirq.simulation.shots import as_number, processes, shot_seed, take_shots
from qdp_cirq.simulation.sparse.compiler import compile_circuit


class _Run(NamedTuple):
    """What an engine gives, by the content of `value`. `first` has the first shot of each."""

    program: Program
    first: Mapping[int, Mapping[str, int]]
    counts: Mapping[int, int]
    predicted: Mapping[int, float] | None


def _measured(bloq: Routine, rewrite: Rewrite) -> cirq.Circuit:
    try:
        circuit = lower(bloq, rewrite)
    except TooLargeError as error:
        raise LimitError(
            f"the circuit is too large to build: {error}; use a smaller instance"
        ) from None
    circuit.append(cirq.Moment(cirq.measure(*cirq.LineQubit.range(bloq.width), key="value")))
    return circuit


def measured_circuit(bloq: Routine) -> cirq.Circuit:
    """The bloq, then a measurement of its register under the key `value`."""
    return _measured(bloq, unchanged)


def portable_circuit(bloq: Routine) -> cirq.Circuit:
    """The same in Cirq's own gates, and with the key `answer` for Cirq's big-endian order."""
    circuit = _measured(bloq, Portable())
    answer = cirq.measure(*cirq.LineQubit.range(bloq.width)[::-1], key="answer")
    circuit.insert(len(circuit) - 1, cirq.Moment(answer))
    return circuit


def measured_numbers(result: cirq.Result) -> dict[str, int]:
    """Each key's bits as a number, with the first bit least significant."""
    return {key: as_number(bits[0]) for key, bits in result.measurements.items()}


def _announcement(program: Program, outlook: Forecast, shots: int, remote: bool) -> str | None:
    """The expected time and memory, if the run is long. One that is too long is refused."""
    workers = 1 if remote else processes(outlook, shots)
    seconds = outlook.build_seconds + outlook.shot_seconds * -(-shots // workers)
    if seconds > MAX_SIMULATION_SECONDS and not remote:
        raise LimitError(
            f"{wording.count(shots)} shots would take about {wording.duration(seconds)}, past the "
            f"limit of {wording.duration(MAX_SIMULATION_SECONDS)}; use fewer, or --scheduler"
        )
    if seconds <= progress.LONG_SECONDS:
        return None
    return (
        f"simulating {wording.count(program.bloq.qubits)} qubits on 2^{program.superposed_bits} "
        f"basis states{f', {wording.count(shots)} times' if shots > 1 else ''}: about "
        f"{wording.duration(seconds)}{' on one worker' if remote else ''} and "
        f"{wording.memory(outlook.memory + (workers - 1) * outlook.worker_memory)}"
    )


def _by_gates(
    job: Job, seed: int, report: Report | None, shots: int | None, scheduler: str | None
) -> _Run:
    program, outlook = runnable_program(job, shots)
    if (line := _announcement(program, outlook, shots or 1, scheduler is not None)) and report:
        report(line)
    with collector_paused():
        circuit = compile_circuit(measured_circuit(program.bloq))
    gates = wording.count((shots or 1) * circuit.main.gates)

    def status(share: float, left: float) -> str:
        return f"{int(100 * share)}% of {gates} gates; about {wording.duration(left)} left"

    with progress.running_clock() as clock:
        advance = progress.reporter(report, status, clock)
        tally = take_shots(
            circuit, outlook, seed, shots or 1, scheduler, lambda done, of: advance(done / of)
        )
    predicted = None
    if shots is not None:
        if line and report:
            report("predicting the distribution")
        try:
            predicted = predict(program.bloq)
        except UnpredictableError as error:
            notice = f"the distribution is not predicted: {error}"
            program = replace(program, notices=(*program.notices, notice))
    return _Run(program, tally.first, tally.counts, predicted)


def _by_levels(job: Job, seed: int, report: Report | None, shots: int | None) -> _Run:
    program, outlook = counted_program(job, shots)
    if outlook.seconds > progress.LONG_SECONDS and report:
        report(
            f"evaluating up to {wording.count(outlook.cases)} candidates: up to about "
            f"{wording.duration(outlook.seconds)} and {wording.memory(outlook.memory)}"
        )
    evaluated = progress.reporter(
        report,
        lambda share, left: (
            f"{int(100 * share)}% evaluated; up to about {wording.duration(left)} left"
        ),
    )
    drawn = progress.reporter(
        report,
        lambda share, left: (
            f"{int(100 * share)}% of the shots; about {wording.duration(left)} left"
        ),
    )
    levels = Levels(limited=False, progress=lambda done: evaluated(done / outlook.work))
    predicted = None if shots is None else predict(program.bloq, levels)
    drawer, counts = Drawer(program.bloq, levels), Counter[int]()
    first: dict[int, Mapping[str, int]] = {}
    for shot in range(shots or 1):
        record = drawer.shot(shot_seed(seed, shot))
        counts[record["value"]] += 1
        first.setdefault(record["value"], record)
        drawn((shot + 1) / (shots or 1))
    return _Run(program, first, counts, predicted)


def simulate_job(
    job: Job,
    seed: int | None,
    report: Report | None,
    shots: int | None = None,
    scheduler: str | None = None,
    engine: str = "gates",
) -> Simulation:
    """Without `shots` the circuit runs once, and no distribution is predicted."""
    instance = job.needs_instance("simulate")
    seed = secrets.randbits(32) if seed is None else seed
    if engine == "gates":
        run = _by_gates(job, seed, report, shots, scheduler)
    elif scheduler is None:
        run = _by_levels(job, seed, report, shots)
    else:
        raise InputError(
            "--scheduler applies only to --engine gates, since `levels` evaluates the circuit once "
            "for all its shots; drop it here"
        )
    program, units, distribution = run.program, job.units(run.program), None
    reported, answers = partial(job.problem.reported, instance), {}
    for content, shot in run.first.items():
        read = program.read(shot)
        answers[content] = job.problem.vouched(instance, replace(read, value=reported(read.value)))
    answer = min(answers.values(), key=lambda each: rank(each.value, units))
    if shots is not None:
        values = {content: each.value for content, each in answers.items()}
        distribution = outcomes(program, units, reported, values, run.counts, run.predicted)
    return Simulation(
        problem=job.problem.name,
        instance=instance.name,
        n=job.n,
        value=answer.value,
        witness=answer.witness,
        details=answer.details,
        notices=job.notices + program.notices,
        success_probability=program.success,
        logical_qubits=program.bloq.qubits,
        amplified_levels=program.amplified_levels,
        t_count=T_PER_TOFFOLI * program.bloq.cost.toffolis,
        seed=seed,
        plan=program.plan,
        read_as=job.read_as,
        value_name=job.problem.value_name,
        witness_name=job.problem.witness_name,
        shots=shots,
        distribution=distribution,
        engine=engine,
    )
