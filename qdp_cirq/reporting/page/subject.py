"""What a page holds of one problem, and how its script gets that."""

import math
import shlex
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from qdp_cirq.common.options import flag
from qdp_cirq.common.wording import count
from qdp_cirq.hardware.race import Race, log10
from qdp_cirq.reporting import answer
from qdp_cirq.reporting.contests import Contest, Contests
from qdp_cirq.reporting.crossover import Crossover
from qdp_cirq.reporting.grid import Grid, PlanRow
from qdp_cirq.reporting.request import SETTINGS, Request


def _typed(number: float) -> str:
    """Exactly, and as briefly as a person would write it."""
    exact = Decimal(str(number))
    digits, _, power = f"{exact:e}".partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return min(str(number).removesuffix(".0"), f"{digits}e{int(power)}", key=len)


def _log(number: float) -> float | None:
    return round(log10(number), 5) if number else None


def _words(words: int) -> str:
    """In full and rounded up, since a memory of just so many words decides what fits."""
    if words > 1e300:
        return f"{Decimal(words):.5e}"
    near = float(words)
    return _typed(near if near >= words else math.nextafter(near, math.inf))


def _plan(plan: PlanRow) -> list[Any]:
    """In the order that pricing.js unpacks."""
    priced = plan.toffolis, plan.reads, plan.precompute_steps
    priced_at = plan.toffoli_seconds, plan.read_seconds
    shape = plan.table_size, plan.levels, count(plan.logical_qubits), int(plan.beside_gap)
    return [_words(plan.largest_table), *map(_log, (*priced, *priced_at)), *shape]


@dataclass(frozen=True)
class Subject:
    request: Request
    grid: Grid
    #: The sizes that the report counted for a contest, as `Sweep.races` gives them.
    races: Callable[[Contest], Mapping[int, Race]]

    @property
    def name(self) -> str:
        return self.request.problem.name

    @property
    def mark(self) -> str:
        return self.request.facts.mark(self.request.algorithm)

    @property
    def terms(self) -> str:
        return f"With {answer.memory(self.request)} and {answer.plan_name(self.request)}."

    @cached_property
    def contests(self) -> Contests:
        return Contests.of(self.request)

    def crossover(self, contest: Contest | None = None) -> Crossover:
        contest = contest or self.contests.lead
        return contest.crossover(self.races(contest))

    def settings(self, contest: Contest | None = None) -> dict[str, str | None]:
        """None stands for the hardware's own time, or for no limit."""
        contest = contest or self.contests.lead
        values: dict[str, float] = {**self.request.settings, "classical_speed": contest.speed}
        if contest.memory is not None:
            values["memory"] = contest.memory
        return {name: _typed(values[name]) if name in values else None for name in SETTINGS}

    def _command(self, verb: str) -> str:
        words = ["qdp", verb, *self.request.estimate_words[2:]]
        if verb == "crossover" and self.request.problem.holds_data:
            words += ["--sizes", ",".join(map(str, self.request.sizes))]
        return shlex.join(words)

    def commands(self, n: int) -> tuple[str, str]:
        """Those for the estimate and for the crossover, at the report's own settings."""
        own = "".join(f" {flag(name)} {text}" for name, text in self.settings().items() if text)
        return f"{self._command('estimate')}{own} -n {n}", self._command("crossover") + own

    def _searched(self) -> Iterator[dict[str, Any]]:
        """The races of the report that the controls can be set to."""
        contests, lead = self.contests, self.contests.lead
        others = *contests.scenarios.values(), *contests.memories.values()
        for contest in dict.fromkeys([lead, *others]):
            if contest.plan == lead.plan and (races := self.races(contest)):
                found = contest.crossover(races)
                yield {
                    "settings": self.settings(contest),
                    "n": found.n,
                    "never": found.outcome == "never",
                    "leads": [[n, round(races[n].lead, 5)] for n in sorted(races)],
                }

    def data(self) -> dict[str, Any]:
        """Counts and times are common logarithms, with None for zero."""
        names = sorted({rival.name for size in self.grid for rival in size.rivals})
        place = {name: index for index, name in enumerate(names)}
        return {
            "name": self.name,
            "mark": self.mark,
            "terms": self.terms,
            "plan": self.request.plan,
            "estimate": self._command("estimate"),
            "crossover": self._command("crossover"),
            "searched": list(self._searched()),
            "rivalNames": names,
            "sizes": [
                {
                    "n": size.n,
                    "plans": [_plan(plan) for plan in size.plans],
                    "rivals": [
                        [_words(r.words), _log(r.steps), place[r.name]] for r in size.rivals
                    ],
                }
                for size in self.grid
            ],
        }
