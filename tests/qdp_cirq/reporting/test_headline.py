"""The figures beside a crossover, against arithmetic on `estimate` at every size."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import qdp_cirq
from qdp_cirq.common.wording import YEAR_SECONDS, at_most, longest_time
from qdp_cirq.hardware.race import Race, race_of
from qdp_cirq.reporting import headline
from qdp_cirq.reporting.qram_targets import qram_target
from qdp_cirq.reporting.request import make_request
from qdp_cirq.reporting.standings import Standings
from qdp_cirq.sweeping.rows import csv_text, row_of

PROBLEM, SIZES, SPEED = "hamiltonian-cycle", range(12, 45, 4), 10_000
# Against so slow a computer the crossover comes at sizes that are quick to count.
OPTIONS = {"plan": "paper", "hardware": "superconducting", "classical_speed": SPEED}


@cache
def counted(n):
    return qdp_cirq.estimate(PROBLEM, n=n, **OPTIONS)


def quantum(n):
    return counted(n).physical.runtime_seconds + counted(n).classical.precompute_steps / SPEED


def classical(n):
    return counted(n).classical.best_steps / SPEED


def standings_of(estimates, problem=PROBLEM, **options):
    """With no plan that fits a limit on memory."""
    options = {"plan": "paper", **options}
    request = make_request(problem, None, "out", None, SPEED, options)
    races = {n: race_of(each) for n, each in estimates.items()}
    return Standings(
        request, lambda contest: {} if contest.memory else races, lambda n, _: row_of(estimates[n])
    )


@pytest.fixture(scope="module")
def standings():
    return standings_of({n: counted(n) for n in SIZES})


def test_the_figures_follow_from_the_estimates(standings):
    found = headline.headline(standings)
    n, tenfold = (min(n for n in SIZES if classical(n) > k * quantum(n)) for k in (1, 10))
    assert SIZES[0] < found.crossover == n < tenfold == found.tenfold_lead
    share = 1 - counted(n).physical.runtime_seconds / quantum(n)
    assert found.precompute_share == pytest.approx(share)
    in_a_year = [max(n for n in SIZES if side(n) <= YEAR_SECONDS) for side in (quantum, classical)]
    assert [found.quantum_in_a_year, found.classical_in_a_year] == in_a_year
    assert found.many_cores.cores == 1
    assert found.many_cores.classical_seconds == pytest.approx(classical(n) * SPEED / 1e9)
    assert "wins, and finishes within a year" in headline.bottom_line(standings)
    figures = headline.figures(standings)
    assert (figures["Crossover"], figures["Tenfold lead"]) == (f"n = {n} ‡", f"n = {tenfold} ‡")
    assert figures["Crossover in 1e12 words, fastest plan"] == "no plan fits"


def test_the_csv_files_give_the_same_figures(standings, tmp_path):
    more = {"series": "sizes", "qram_cell_nm": "0", "memory": None}
    rows = [{**row_of(counted(n)), **more} for n in SIZES]
    decoys = [{**row, "classical_speed": Fraction(11), "quantum_seconds": 1} for row in rows]
    files = {"estimates": rows, "scenarios": decoys, "machines": [], "memories": []}
    for name, own in files.items():
        (tmp_path / f"{name}.csv").write_text(csv_text(rows[0], own), encoding="utf-8")
    read = Standings.read(tmp_path, standings.request)
    assert headline.figures(read) == headline.figures(standings)


@pytest.mark.parametrize(("words", "fate"), [(0, "survives"), (25 * 10**17, "is lost")])
def test_the_meaning_changes_with_the_table(words, fate):
    e = counted(SIZES[-1])
    e = replace(
        e, qram=replace(e.qram, entries=words), classical=replace(e.classical, best_steps=10**20)
    )
    standings, cores = standings_of({e.n: e}), max(1, words // 10**9)
    found = headline.headline(standings).many_cores
    assert (found.cores, found.classical_seconds) == (cores, pytest.approx(1e11 / cores))
    assert f"The lead {fate} " in next(headline.meaning(standings))


def test_without_a_crossover_nothing_is_given_for_it():
    behind = standings_of({n: counted(n) for n in SIZES[:2]})
    found = headline.headline(behind)
    assert (found.crossover, found.precompute_share, found.many_cores) == (None, None, None)
    assert "does not help" in headline.bottom_line(behind)
    figures = headline.figures(behind)
    assert figures["Crossover"] == f"none to {SIZES[1]}"
    assert figures["Classical, in a year"] == f"n = {SIZES[1]} or more"


@pytest.mark.parametrize(
    ("ahead", "shown"),
    [
        ({20}, "n = 20 only ‡, behind at 24"),
        ({16, 20, 28}, "n = 16 to 28 ‡ with gaps, behind at 32"),
        ({16, 20, 40, 44}, "n = 16 to 20 ‡, behind at 24, again from n = 40 ‡"),
    ],
)
def test_a_lead_that_comes_and_goes_in_limited_memory(standings, ahead, shown):
    races = {n: Race(Fraction(2), Fraction(3 if n in ahead else 1)) for n in SIZES}
    limited = replace(standings, races=lambda contest: races)
    assert headline.figures(limited)["Crossover in 1e15 words, fastest plan"] == shown


@pytest.mark.parametrize(
    ("problem", "algorithm", "marked"),
    [("treewidth", "paper", True), ("treewidth", "bags", False), ("pathwidth", "paper", False)],
)
def test_the_mark_depends_on_the_algorithm(problem, algorithm, marked):
    standings = standings_of({32: counted(32)}, problem, algorithm=algorithm)
    assert headline.figures(standings)["Crossover"] == "n = 32" + " ‡" * marked
    assert bool(headline.headline(standings).removed_by) == marked
    assert ("1.735ⁿ" in standings.request.facts.footnote(algorithm)) == marked


@pytest.mark.parametrize(
    ("hardware", "past"), [("superconducting", 1.02), ("superconducting-yoked", 1.3)]
)
def test_a_run_with_the_longest_read_wins_and_with_a_longer_one_loses(hardware, past):
    def run(**more):
        return qdp_cirq.estimate(PROBLEM, n=40, **{**OPTIONS, "hardware": hardware}, **more)

    request = make_request(
        PROBLEM, None, "out", None, SPEED, {"plan": "paper", "hardware": hardware}
    )
    target = qram_target(request, e := run())
    slow, slower = (run(read_seconds=k * target.read_seconds) for k in (0.9999, past))
    assert slow.race.speedup > 1 > slower.race.speedup
    assert slow.physical.code_distance > e.physical.code_distance
    # The reads have a third of the hardware's half of 0.01.
    assert 10**target.read_error_log10 * e.qram.reads == pytest.approx(0.01 / 6)


def test_a_circuit_that_pays_for_its_reads_has_no_target():
    request = make_request(PROBLEM, None, "out", None, SPEED, {"plan": "paper", "qram": "qrom"})
    assert qram_target(request, qdp_cirq.estimate(PROBLEM, n=8, qram="qrom", **OPTIONS)) is None


def test_limits_are_rounded_down():
    assert [longest_time(each) for each in (0.0039299, 119.99, 7199)] == [
        "3.92 ms",
        "119 s",
        "7,190 s",
    ]
    assert at_most(-24.0001) == "9.9e-25"


def test_the_crossover_alone_has_the_mark(monkeypatch):
    estimates = {n: counted(n) for n in SIZES}
    monkeypatch.setattr("qdp_cirq.api.crossover.run_leading_race", lambda *_: estimates)
    found = qdp_cirq.crossover(PROBLEM, **OPTIONS)
    assert f"from n = {found.n} ‡" in found.answer[0]
    assert found.answer[1].startswith("‡ For undirected graphs") and "1.657" in found.removed_by
