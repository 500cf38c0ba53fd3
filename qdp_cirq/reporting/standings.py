"""A report's races and rows, read alike from its sweep and from its CSV files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from qdp_cirq.hardware.race import Race
from qdp_cirq.reporting.contests import Contest, Contests
from qdp_cirq.reporting.crossover import RUN, Crossover
from qdp_cirq.reporting.machines import own_machine
from qdp_cirq.reporting.request import Request
from qdp_cirq.reporting.spreadsheet import read_rows
from qdp_cirq.reporting.sweep import Sweep
from qdp_cirq.sweeping.rows import cell, row_of

#: By the names of the CSV's columns. A number may be text, so it is read with `int` or `Fraction`.
Row = Mapping[str, Any]

_FREE_ACCESS = "†"
_RACED_FILES = ("estimates.csv", "scenarios.csv", "machines.csv", "memories.csv")
_NAMED_SIZES = 3


def table_words(row: Row) -> int:
    """Those that are only read, and those held in qubits."""
    return int(row["qram_entries"]) + int(row["writable_entries"])


def access_mark(row: Row) -> str:
    ideal = row["qram_read_seconds"] not in (None, "") and row["qram_costs"] != "declared"
    return f" {_FREE_ACCESS}" if ideal and int(row["writable_reads"]) else ""


def access_note(cells: Iterable[str]) -> list[str]:
    """The sentence that explains `access_mark`, if one of the cells has it."""
    note = f"{_FREE_ACCESS} This assumes free random access into tables held in qubits."
    return [note] * any(_FREE_ACCESS in each for each in cells)


def in_brief(crossover: Crossover) -> str:
    if crossover.n is not None:
        return f"n = {crossover.n}"
    return "never" if crossover.outcome == "never" else f"none to {crossover.counted_to}"


def some_sizes(sizes: tuple[int, ...]) -> str:
    if len(sizes) > _NAMED_SIZES:
        return f"{len(sizes)} sizes from {sizes[0]} to {sizes[-1]}"
    return f"n = {', '.join(map(str, sizes))}"


def _key_of_row(row: Row) -> tuple[Any, ...]:
    names = (row[name] for name in ("qram", "plan", "algorithm", "hardware", "memory"))
    return (*names, float(row["classical_speed"]), float(row["qram_cell_nm"]))


def _key_of_contest(request: Request, contest: Contest) -> tuple[Any, ...]:
    hardware, cell_nm = contest.machine or own_machine(request)
    memory = contest.words(request)
    names = map(cell, (contest.model, contest.plan, contest.algorithm, hardware, memory))
    return (*names, float(cell(Fraction(contest.speed))), cell_nm)


@dataclass(frozen=True)
class Standings:
    request: Request
    races: Callable[[Contest], Mapping[int, Race]]
    #: Of a size, or with None of the user's instance.
    row: Callable[[int | None, Contest], Row]

    @staticmethod
    def of(sweep: Sweep) -> "Standings":
        return Standings(sweep.request, sweep.races, lambda n, each: row_of(sweep.at(n, each)))

    @staticmethod
    def read(folder: Path, request: Request) -> "Standings":
        """From the files of the report that `request` made."""
        found: dict[tuple[Any, ...], dict[int | None, Row]] = {}
        for row in (row for name in _RACED_FILES for row in read_rows(folder, name)):
            if row["series"] != "table":
                n = None if row["series"] == "file" or row["instance"] else int(row["n"])
                found.setdefault(_key_of_row(row), {})[n] = row

        def rows(contest: Contest) -> dict[int | None, Row]:
            return found.get(_key_of_contest(request, contest), {})

        def races(contest: Contest) -> dict[int, Race]:
            own = {
                n: Race(Fraction(row["quantum_seconds"]), Fraction(row["classical_seconds"]))
                for n, row in rows(contest).items()
                if n is not None
            }
            return contest.against_rival(dict(sorted(own.items())))

        return Standings(request, races, lambda n, contest: rows(contest)[n])

    @cached_property
    def contests(self) -> Contests:
        return Contests.of(self.request)

    def crossover(self, contest: Contest) -> Crossover | None:
        """None if the options allow a plan at no size."""
        return contest.crossover(races) if (races := self.races(contest)) else None

    def first(self, contest: Contest) -> int | None:
        """The size from which the quantum run keeps the contest's lead."""
        return found.n if (found := self.crossover(contest)) else None

    def ahead_before(self, contest: Contest) -> tuple[int, ...]:
        """The sizes at which it has the lead, and loses it later."""
        first, races = self.first(contest), contest.handicapped(self.races(contest))
        return tuple(n for n, race in races.items() if race.ahead and (not first or n < first))

    def _marks(self, n: int, contest: Contest) -> str:
        return contest.facts.mark(contest.algorithm) + access_mark(self.row(n, contest))

    def _passing_lead(self, contest: Contest) -> str:
        if contest.outgrown or not (ahead := self.ahead_before(contest)):
            return ""
        first, last = ahead[0], ahead[-1]
        behind = [n for n in self.races(contest) if n > first and n not in ahead]
        span = f"{first} to {last}" if first < last else f"{first} only"
        gaps = " with gaps" * (behind[0] < last)
        lost = next(n for n in behind if n > last)
        return f"n = {span}{self._marks(first, contest)}{gaps}, behind at {lost}"

    def outcome(self, contest: Contest) -> str:
        """A crossover as every table shows it, with its marks."""
        if (found := self.crossover(contest)) is None:
            return "no plan fits"
        passing = self._passing_lead(contest)
        if found.n is None:
            verdict = "never for good: " * (found.outcome == "never")
            return verdict + passing if passing else in_brief(found)
        lasting = "about " * bool(contest.faster) + in_brief(found) + self._marks(found.n, contest)
        # Just before the crossover, or in ample memory, a lead is only the jaggedness of the times.
        apart = (
            passing
            and contest.words(self.request)
            and self.ahead_before(contest)[0] < found.n - RUN
        )
        return f"{passing}, again from {lasting}" if apart else lasting

    def tableless_at(self, contest: Contest) -> tuple[int, ...]:
        """Of the size examined closely and its crossover, those whose plan reads no table."""
        sizes = self.request.focus, self.first(contest) or self.request.focus
        rows = (self.row(n, contest) for n in sizes)
        return tuple(sorted({int(row["n"]) for row in rows if not int(row["qram_reads"])}))
