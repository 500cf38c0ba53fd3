"""A report's one question, without the report."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any, Unpack

from qdp_cirq.common import wording
from qdp_cirq.common.errors import InputError
from qdp_cirq.common.keywords import Keywords, lists_options
from qdp_cirq.common.results import Estimate, Result, layout
from qdp_cirq.common.text import paragraphs
from qdp_cirq.hardware.costs import as_number
from qdp_cirq.hardware.race import race_of
from qdp_cirq.problems.base import Problem
from qdp_cirq.reporting import answer
from qdp_cirq.reporting.contests import Contests
from qdp_cirq.reporting.crossover import Crossover
from qdp_cirq.reporting.headline import COMES_AND_GOES
from qdp_cirq.reporting.request import Request, make_request
from qdp_cirq.reporting.searching import run_leading_race
from qdp_cirq.reporting.sweep import races_of


@dataclass(frozen=True)
class Overtaking(Result):
    """`speedup` and the quantum run's `seconds` are at `n`; see docs/reports.md."""

    problem: str
    lead: float
    n: int | None
    outcome: str
    speedup: float | int | None
    seconds: float | int | None
    behind_at: int | None
    counted_to: int
    #: The counted sizes at which it has the lead, and loses it later.
    ahead_before: tuple[int, ...]
    answer: tuple[str, ...]
    notices: tuple[str, ...]
    #: The classical algorithm that removes this crossover, with the instances that it covers.
    removed_by: str | None = None


@layout.register
def _layout(result: Overtaking) -> str:
    return paragraphs(result.answer)


def _checked_lead(lead: object) -> float:
    if isinstance(lead, Real) and not isinstance(lead, bool) and 0 < lead < 1e300:  # type: ignore[operator]
        return float(lead)
    raise InputError(f"--lead must be a number above 0 and below 1e300, such as 10, not {lead!r}")


def _verdict(
    request: Request, found: Crossover, there: Estimate, ahead: str, early: tuple[int, ...]
) -> Iterator[str]:
    start = f"{answer.setting(request)}, the quantum run"
    if found.n is None:
        reach = f"does not stay {ahead} up to n = {found.counted_to}"
        verdict = f"will never stay {ahead}" if found.outcome == "never" else reach
        yield f"{start} {verdict}: {answer.growth(found)}."
    else:
        race = race_of(there)
        yield f"{start} is {ahead} from n = {found.n}{request.facts.mark(request.algorithm)},"
        yield f"at each size counted up to {found.counted_to}."
        yield (
            f"There it takes {wording.duration(race.quantum)}, against "
            f"{wording.duration(race.classical)}: a speed-up of {answer.ratio(race)}. Classical "
            f"precomputation is {answer.precomputed_share(there)} of its time."
        )
        yield answer.needs(request, there)
    if early:
        yield f"It is {ahead} at n = {', '.join(map(str, early))}, but not for good."
    if request.memory is not None:
        yield COMES_AND_GOES


def _terms(request: Request, there: Estimate) -> Iterator[str]:
    yield f"n = {there.n} is priced as: {there.case or 'the data that the problem holds'}."
    yield (
        f"The hardware is {answer.hardware(request)}, and the classical computer takes "
        f"{wording.speed(request.speed)}. Its quickest program there is: "
        f"{there.classical.best}."
    )


def _faster(request: Request) -> Iterator[str]:
    if footnote := request.facts.footnote(request.algorithm):
        yield footnote
    elif faster := request.facts.faster:
        yield f"{faster.sentence} That bound is not raced here."


@lists_options("report")
def crossover(
    problem: str | Problem[Any],
    *,
    lead: float = 1,
    sizes: Iterable[int] | None = None,
    **options: Unpack[Keywords],
) -> Overtaking:
    """The n from which the quantum run stays `lead` times ahead, with the defaults of `report`."""
    lead = _checked_lead(lead)
    speed = options.pop("classical_speed", None)
    request, factor = make_request(problem, None, "DIR", sizes, speed, options), Fraction(str(lead))
    estimates = run_leading_race(request, factor)
    contest = Contests.of(request).lead._replace(lead=factor)
    found, races = contest.crossover(races_of(estimates)), contest.handicapped(races_of(estimates))
    there = estimates[found.n or found.counted_to]
    race = race_of(there)
    early = tuple(n for n, each in races.items() if each.ahead and n < there.n)
    ahead = "ahead" if lead == 1 else f"{lead:g} times ahead"
    parts = _verdict(request, found, there, ahead, early), _faster(request), _terms(request, there)
    faster = request.facts.removed_by(request.algorithm)
    return Overtaking(
        problem=request.problem.name,
        lead=lead,
        n=found.n,
        outcome=found.outcome,
        speedup=None if found.n is None else as_number(race.classical / race.quantum),
        seconds=None if found.n is None else as_number(race.quantum),
        behind_at=found.behind_at,
        counted_to=found.counted_to,
        ahead_before=early,
        answer=tuple(filter(None, map(" ".join, parts))),
        notices=there.notices,
        removed_by=faster.sentence if faster else None,
    )
