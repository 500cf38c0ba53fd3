"""The figures that belong beside a crossover, and what they mean for practice."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from qdp_cirq.common import wording
from qdp_cirq.common.results import Record
from qdp_cirq.common.wording import YEAR_SECONDS, duration, power
from qdp_cirq.hardware.costs import as_number
from qdp_cirq.reporting.contests import SCENARIOS, Contest
from qdp_cirq.reporting.deadlines import largest_within
from qdp_cirq.reporting.standings import Standings, some_sizes, table_words

WORDS_A_CORE = 10**9
_CORE_SPEED = int(SCENARIOS["one core"])
CORES = (
    f"Each core takes {wording.speed(_CORE_SPEED)}, they share the work perfectly, and there is "
    "at least one."
)
COMES_AND_GOES = "In limited memory a lead may come and go, and not every size is counted."


@dataclass(frozen=True)
class MemoryRace(Record):
    """The crossover with this many words on each side, and the quantum run's seconds there."""

    words: int
    plan: str
    outcome: str
    n: int | None
    seconds: float | int | None
    #: The counted sizes at which it has the lead, and loses it later.
    ahead_before: tuple[int, ...]


@dataclass(frozen=True)
class ManyCores(Record):
    """Both sides at the crossover, with a core for each 1e9 words of the quantum side's tables."""

    table_words: int
    cores: int
    classical_seconds: float | int
    #: The circuit, and its precomputation on the same cores.
    quantum_seconds: float | int


@dataclass(frozen=True)
class Headline(Record):
    """See docs/reports.md. What is taken at the crossover is None if there is none."""

    crossover: int | None
    tenfold_lead: int | None
    precompute_share: float | None
    quantum_in_a_year: int | None
    classical_in_a_year: int | None
    memories: tuple[MemoryRace, ...]
    many_cores: ManyCores | None
    #: The classical algorithm that removes these crossovers, with the instances that it covers.
    removed_by: str | None


def _memory_race(standings: Standings, words: int, contest: Contest) -> MemoryRace:
    found, n = standings.crossover(contest), standings.first(contest)
    seconds = None if n is None else as_number(standings.races(contest)[n].quantum)
    outcome = found.outcome if found else "not found"
    return MemoryRace(words, contest.plan, outcome, n, seconds, standings.ahead_before(contest))


def _many_cores(standings: Standings, n: int) -> ManyCores:
    row = standings.row(n, standings.contests.lead)
    cores = max(1, table_words(row) // WORDS_A_CORE)
    classical, precomputing = (
        Fraction(int(row[steps]), cores * _CORE_SPEED)
        for steps in ("best_steps", "precompute_steps")
    )
    quantum = Fraction(row["runtime_seconds"]) + precomputing
    return ManyCores(table_words(row), cores, as_number(classical), as_number(quantum))


def headline(standings: Standings) -> Headline:
    contests, request = standings.contests, standings.request
    races, n = standings.races(contests.lead), standings.first(contests.lead)
    share = None
    if n is not None:
        steps = int(standings.row(n, contests.lead)["precompute_steps"])
        share = float(steps / Fraction(str(request.speed)) / races[n].quantum)
    quantum, classical = (
        largest_within({size: getattr(race, side) for size, race in races.items()}, YEAR_SECONDS)
        for side in ("quantum", "classical")
    )
    faster = request.facts.removed_by(request.algorithm)
    return Headline(
        crossover=n,
        tenfold_lead=standings.first(contests.tenfold),
        precompute_share=share,
        quantum_in_a_year=quantum,
        classical_in_a_year=classical,
        memories=tuple(_memory_race(standings, *each) for each in contests.memories.items()),
        many_cores=None if n is None else _many_cores(standings, n),
        removed_by=faster.sentence if faster else None,
    )


def figures(standings: Standings) -> dict[str, str]:
    """The headline as text, by label. Every table of it is made from this."""
    found, contests = headline(standings), standings.contests
    share, cores, absent = found.precompute_share, found.many_cores, "no crossover"

    def solved(n: int | None) -> str:
        if n is None:
            return "none"
        return f"n = {n}" + " or more" * (n == max(standings.races(contests.lead)))

    memories = {
        f"Crossover in {power(words)} words"
        + f", {contest.plan} plan" * (contest.plan != contests.lead.plan): contest
        for words, contest in contests.memories.items()
    }
    return {
        "Crossover": standings.outcome(contests.lead),
        "Tenfold lead": standings.outcome(contests.tenfold),
        "Precomputation at the crossover": (
            absent if share is None else wording.share(*share.as_integer_ratio())
        ),
        "Quantum, in a year": solved(found.quantum_in_a_year),
        "Classical, in a year": solved(found.classical_in_a_year),
        **{label: standings.outcome(contest) for label, contest in memories.items()},
        f"Classical time at the crossover, a core per {power(WORDS_A_CORE)} table words": (
            absent if cores is None else duration(cores.classical_seconds)
        ),
    }


def wins_in_a_year(standings: Standings) -> tuple[int, ...]:
    """The counted sizes at which the quantum run is ahead, and takes a year at most."""
    races = standings.races(standings.contests.lead).items()
    return tuple(n for n, race in races if race.ahead and race.quantum <= YEAR_SECONDS)


def bottom_line(standings: Standings) -> str:
    if sizes := wins_in_a_year(standings):
        mark = standings.request.facts.mark(standings.request.algorithm)
        return f"It wins, and finishes within a year, at {some_sizes(sizes)}{mark}."
    return "In practice it does not help: at no size counted does it win and finish within a year."


def _on_many_cores(found: ManyCores) -> str:
    fate = "survives" if found.quantum_seconds < found.classical_seconds else "is lost"
    cores = "one core" if found.cores == 1 else f"{wording.count(found.cores)} cores"
    return (
        f"The lead {fate} against a classical computer that is sized to the table. On {cores}, "
        f"which also precompute{'s' * (found.cores == 1)}, the classical run takes "
        f"{duration(found.classical_seconds)} and the quantum run "
        f"{duration(found.quantum_seconds)}. {CORES}"
    )


def _in_memory(standings: Standings) -> str:
    memories, times = standings.contests.memories, []
    for words, contest in memories.items():
        if wins := [race.quantum for race in standings.races(contest).values() if race.ahead]:
            times.append(f"{duration(min(wins))} in {power(words)} words")
    if not times:
        return f"With {' or '.join(map(power, memories))} words on each side, no lead was found."
    return f"With both sides limited, the shortest run that wins takes {' and '.join(times)}."


def meaning(standings: Standings) -> Iterator[str]:
    """Sentences that follow from the figures."""
    found = headline(standings)
    if found.many_cores:
        yield _on_many_cores(found.many_cores)
    yield f"{_in_memory(standings)} {COMES_AND_GOES}"
