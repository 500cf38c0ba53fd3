"""The races that a report runs, and the estimates that each is made of."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, TypeVar

from qdp_cirq.common.facts import Facts, Faster
from qdp_cirq.common.options import QRAM_MODELS
from qdp_cirq.hardware.race import Race
from qdp_cirq.reporting.crossover import BEST_PLAN, Crossover, conclude
from qdp_cirq.reporting.machines import Machine, other_machines
from qdp_cirq.reporting.request import Request

#: Steps a second. The GPU's is the rate for 32-bit integers in arXiv:2307.00523, rounded.
SCENARIOS = {"one core": 1e9, "one GPU": 1e13, "an exascale machine": 1e18}
#: Words, on each side.
MEMORIES = (10**12, 10**15)
CLEAR_LEAD = 10
ValueT = TypeVar("ValueT")


class Point(NamedTuple):
    """One estimate. `n` is None for the user's instance, and `limit` is a plan's `max_table`."""

    n: int | None
    model: str
    plan: str
    speed: float
    limit: int | None = None
    algorithm: str = "paper"
    #: These two are None for the report's own.
    machine: Machine | None = None
    memory: int | None = None


class Contest(NamedTuple):
    """One plan over many sizes, against the best classical plan or else a bare exponential."""

    facts: Facts
    model: str
    plan: str
    speed: float
    faster: Faster | None = None
    algorithm: str = "paper"
    machine: Machine | None = None
    memory: int | None = None
    #: How many times quicker the quantum run must be, to count as ahead.
    lead: Fraction = Fraction(1)

    def point(self, n: int | None) -> Point:
        elsewhere = self.algorithm, self.machine, self.memory
        return Point(n, self.model, self.plan, self.speed, None, *elsewhere)

    def among(self, points: Mapping[Point, ValueT]) -> dict[int, ValueT]:
        """What belongs to this contest, by size."""
        return {p.n: value for p, value in points.items() if p.n and p == self.point(p.n)}

    def words(self, request: Request) -> int | None:
        """The memory that limits both sides: its own, or the user's where that applies."""
        options = request.options_for(self.model, plan=self.plan, algorithm=self.algorithm)
        return self.memory or options.get("memory")

    @property
    def outgrown(self) -> bool:
        return self.faster is not None and self.facts.outgrows(self.faster, self.algorithm)

    def against_rival(self, races: Mapping[int, Race]) -> dict[int, Race]:
        """From the races against the best classical plan."""
        if self.faster is None:
            return dict(races)
        base, speed = Fraction(str(self.faster.base)), Fraction(str(self.speed))
        return {n: Race(race.quantum, base**n / speed) for n, race in races.items()}

    def handicapped(self, races: Mapping[int, Race]) -> dict[int, Race]:
        """Races in which the quantum run is ahead only if it has this contest's lead."""
        return {n: Race(race.quantum * self.lead, race.classical) for n, race in races.items()}

    def crossover(self, races: Mapping[int, Race]) -> Crossover:
        against = BEST_PLAN if self.faster is None else self.faster.name
        found = conclude(
            self.model, self.handicapped(races), self.plan, against, outgrown=self.outgrown
        )
        return replace(found, algorithm=self.algorithm)


class Contests(NamedTuple):
    """`paper` is None where the paper's plan leads, and `bare` where no faster rival is known."""

    lead: Contest
    other_models: tuple[Contest, ...]
    paper: Contest | None
    bare: Contest | None
    scenarios: Mapping[str, Contest]
    #: Each algorithm that needs no QRAM, against the best plan and any bare exponential.
    without_qram: tuple[tuple[Contest, Contest | None], ...]
    #: The leading race on other hardware.
    machines: tuple[Contest, ...]
    tenfold: Contest
    #: By the words on each side. The paper's plan cannot fit a limit, so the fastest stands in.
    memories: Mapping[int, Contest]

    @staticmethod
    def of(request: Request) -> "Contests":
        facts, algorithm = request.facts, request.algorithm
        lead = Contest(facts, request.model, request.plan, request.speed, None, algorithm)
        paper = lead._replace(plan="paper", algorithm="paper")
        faster = facts.faster
        models = QRAM_MODELS if algorithm == "paper" else ()
        others = [lead._replace(algorithm=name) for name in request.problem.algorithms[1:]]
        fitting = lead._replace(plan="fastest") if lead.plan == "paper" else lead
        return Contests(
            lead,
            tuple(lead._replace(model=model) for model in models if model != lead.model),
            None if lead == paper else paper,
            faster and lead._replace(faster=faster),
            {name: lead._replace(speed=speed) for name, speed in SCENARIOS.items()},
            tuple((each, faster and each._replace(faster=faster)) for each in others),
            tuple(lead._replace(machine=machine) for machine in other_machines(request)),
            lead._replace(lead=Fraction(CLEAR_LEAD)),
            {
                words: lead if words == request.memory else fitting._replace(memory=words)
                for words in MEMORIES
            },
        )

    @property
    def listed(self) -> list[Contest]:
        """Those at the report's own speed, the headline first."""
        rest = [self.paper, self.bare, *(each for pair in self.without_qram for each in pair)]
        return [*dict.fromkeys([self.lead, *self.other_models, *filter(None, rest)])]

    @property
    def all(self) -> list[Contest]:
        others = [*self.scenarios.values(), *self.machines, self.tenfold, *self.memories.values()]
        return [*dict.fromkeys([*self.listed, *others])]
