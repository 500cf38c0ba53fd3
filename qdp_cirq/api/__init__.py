"""The Python interface. docs/reference.md lists the options."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from qdp_cirq.common import layouts  # noqa: F401 (registers them)
from qdp_cirq.common.keywords import InstanceKeywords, Keywords, lists_options
from qdp_cirq.common.limits import MAX_SHOTS, MAX_VERIFIED_SAMPLES, VERIFIED_SAMPLES
from qdp_cirq.common.options import checked_options, one_of, whole_number
from qdp_cirq.common.results import Estimate, Simulation, Solution
from qdp_cirq.common.stated import Stated
from qdp_cirq.common.verdicts import Verification
from qdp_cirq.planning.job import as_problem, make_job
from qdp_cirq.problems.base import Problem

if TYPE_CHECKING:
    import qualtran

ProblemLike = str | Problem[Any]
ENGINES = ("gates", "levels")


def load(
    problem: ProblemLike,
    path: str | os.PathLike[str],
    *,
    input_format: str | None = None,
    columns: str | Sequence[str | int] | Mapping[str, str | int] | None = None,
    direction: str | None = None,
    ranges: Mapping[str, int] | None = None,
) -> Any:
    """Reads an instance from a file. Its format is detected unless one is named."""
    given = {"input_format": input_format, "columns": columns, "direction": direction}
    found = as_problem(problem)
    if ranges is not None:
        options = checked_options(
            {"ranges": ranges}, found.name, found.takes, ("paper",), sized=False
        )
        found = found.configured(options)
    return found.load(path, Stated.taken_from(given))


@lists_options("estimate")
def build(
    problem: ProblemLike, instance: Any = None, *, n: int | None = None, **options: Unpack[Keywords]
) -> "qualtran.Bloq":
    """The bloq that `estimate` counts and `simulate` runs."""
    return make_job(problem, instance, n, options).program().bloq


@lists_options("estimate")
def estimate(
    problem: ProblemLike, instance: Any = None, *, n: int | None = None, **options: Unpack[Keywords]
) -> Estimate:
    """Exact resource counts for an instance, or for size n and the kind that `case` states."""
    job = make_job(problem, instance, n, options)
    from qdp_cirq.planning.estimate import estimate_job

    return estimate_job(job)


@lists_options("simulate")
def simulate(
    problem: ProblemLike,
    instance: Any = None,
    *,
    n: int | None = None,
    engine: str = "gates",
    seed: int | None = None,
    shots: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[InstanceKeywords],
) -> Simulation:
    """Runs the circuit and measures it. `progress` gets lines of status.

    The engine `gates` follows every amplitude. `levels` evaluates each level from its own gates
    and applies the Grover iterates exactly, so it reaches nested searches on larger instances.
    """
    one_of("engine", engine, ENGINES)
    job = make_job(problem, instance, n, options)
    job.needs_instance("simulate")
    seed = None if seed is None else whole_number("seed", seed, 0)
    shots = None if shots is None else whole_number("shots", shots, 1, MAX_SHOTS)
    from qdp_cirq.simulation.run import simulate_job

    return simulate_job(job, seed, progress, shots, scheduler, engine)


@lists_options("verify")
def verify(
    problem: ProblemLike,
    instance: Any = None,
    *,
    n: int | None = None,
    samples: int | None = None,
    seed: int | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[Keywords],
) -> Verification:
    """Runs each part of the bloq that `estimate` counts, on `samples` inputs (default 24).

    A mismatch raises nothing: `ok` is then False, and `mismatches` has the details.
    """
    job = make_job(problem, instance, n, options)
    samples = VERIFIED_SAMPLES if samples is None else samples
    samples = whole_number("samples", samples, 1, MAX_VERIFIED_SAMPLES)
    seed = whole_number("seed", 0 if seed is None else seed, 0)
    from qdp_cirq.verification.run import verify_job

    return verify_job(job, samples, seed, progress)


@lists_options("solve")
def solve(
    problem: ProblemLike,
    instance: Any = None,
    *,
    n: int | None = None,
    **options: Unpack[InstanceKeywords],
) -> Solution:
    """The exact answer, by classical dynamic programming."""
    job = make_job(problem, instance, n, options)
    instance = job.needs_instance("solve")
    answer = job.problem.vouched(instance, job.problem.solve(instance), optimal=True)
    return Solution(
        job.problem.name,
        instance.name,
        job.n,
        answer.value,
        answer.witness,
        answer.details,
        job.notices,
        read_as=job.read_as,
        value_name=job.problem.value_name,
        witness_name=job.problem.witness_name,
    )
