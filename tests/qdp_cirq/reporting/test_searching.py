"""A report's searches, on invented races whose every size is known."""

from dataclasses import replace

import pytest

import qdp_cirq
from qdp_cirq.common.results import Rival
from qdp_cirq.common.wording import YEAR_SECONDS
from qdp_cirq.hardware.race import race_of
from qdp_cirq.reporting import answer, collecting, race_sections, spreadsheet
from qdp_cirq.reporting.bench import Bench
from qdp_cirq.reporting.grid import PlanRow, SizeRows
from qdp_cirq.reporting.machines import other_machines
from qdp_cirq.reporting.qram_targets import qram_target
from qdp_cirq.reporting.request import make_request
from qdp_cirq.reporting.searching import Search
from qdp_cirq.reporting.standings import Standings
from qdp_cirq.reporting.sweep import Sweep


@pytest.fixture
def searched(monkeypatch):
    """Runs the leading search. A speed-up of None stands for a size that is refused."""
    e = qdp_cirq.estimate("hamiltonian-cycle", n=8, plan="paper", hardware="superconducting")

    def search(
        speed_up, seconds=lambda n: 2.0 ** min(n, 500), spread=range(10, 201, 10), **options
    ):
        def steps(n):
            return int(1e9 * speed_up(n) * seconds(n)) + 1

        def count(bench, point, tabulated=False):
            if speed_up(n := point.n) is None:
                return None
            work = replace(e.classical, precompute_steps=0, best_steps=steps(n))
            physical = replace(e.physical, runtime_seconds=seconds(n))
            return replace(e, n=n, physical=physical, classical=work)

        def probe(bench, point, *_):
            return (made := count(bench, point)) and race_of(made)

        def rows(n):
            plan = PlanRow("split", 0, 1, 1, 0, 0, 0, 1, seconds(n), 0)
            return SizeRows(n, (plan,), (Rival("", steps(n), 1),))

        monkeypatch.setattr(Bench, "estimate", count)
        monkeypatch.setattr(Bench, "probe", probe)
        request = make_request("cutwidth", None, "out", [20], None, options)
        found = Search(request, {}, tuple(rows(n) for n in spread if speed_up(n)))
        found.estimate(found.contests.lead, request.sizes)
        found.settle_together([found.contests.lead])
        return Sweep(request, {p: each for p, each in found.estimates.items() if each}, None)

    return search


def outcome(sweep):
    return Standings.of(sweep).outcome(sweep.contests.lead)


def test_the_leading_race_is_estimated_at_100_and_200_whatever_is_listed(searched):
    sweep = searched(lambda n: 1.16 ** (n - 45.5))
    assert {100, 200} <= set(sweep.races())
    assert (sweep.crossover().n, sweep.crossover().counted_to) == (46, 200)


def test_a_passing_lead_is_named_under_the_users_own_memory(searched):
    sweep = searched(lambda n: 5 if 53 < n < 75 else 1.16 ** (n - 150.5), memory=10**14)
    assert outcome(sweep) == "n = 54 to 70, behind at 80, again from n = 151"


def test_a_gap_that_the_rows_show_in_a_passing_lead_is_told(searched):
    sweep = searched(lambda n: 5 if n in (40, 50, 70, 80) else 0.5, memory=10**14)
    assert outcome(sweep) == "n = 40 to 80 with gaps, behind at 90"


def test_a_row_that_is_behind_is_not_lost_beside_a_size_that_is_ahead(searched):
    sweep = searched(lambda n: 0.99 if n == 70 else 1.16 ** (n - 58.5))
    assert (sweep.crossover().behind_at, sweep.crossover().n) == (70, 71)


def test_a_size_that_a_deadline_finds_behind_moves_the_crossover_exactly(searched):
    sweep = searched(
        lambda n: 0.5 if 74 <= n <= 78 else 1.16 ** (n - 45.5),
        lambda n: YEAR_SECONDS * 2 ** (n - 74.5),
    )
    assert (sweep.crossover().behind_at, sweep.crossover().n) == (78, 79)
    assert set(range(79, 87)) <= set(sweep.races())


def test_a_lead_just_below_the_sizes_that_are_refused_is_found(searched):
    sweep = searched(lambda n: 1.16 ** (n - 33.5) if n < 38 else None, spread=[20])
    assert (sweep.crossover().behind_at, sweep.crossover().n) == (33, 34)
    sweep = searched(lambda n: 1.16 ** (n - 12.5) if n < 21 else None, spread=[20])
    assert (sweep.crossover().behind_at, sweep.crossover().n) == (12, 13)


def test_one_size_gives_no_rate_of_growth(searched):
    sweep = searched(lambda n: 0.5 if n == 20 else None)
    assert answer.growth(sweep.crossover()) == "the options allow no other size that was tried"


def test_stated_times_are_told_and_a_device_keeps_its_own_on_other_machines():
    def request(**options):
        times = {"toffoli_seconds": 2.5e-6, "read_seconds": 1.25e-3}
        return make_request("tsp", None, "out", [8], None, times | options)

    def others(request):
        return [
            (race_sections._change_of_machine(request, each), each.hardware(request))
            for each in other_machines(request)
        ]

    toffoli = "“superconducting”, with a stated time of 2.50 µs for a Toffoli"
    assert answer.hardware(request()) == f"{toffoli} and 1.25 ms for a read"
    assert answer.hardware(request(qram="qrom")) == toffoli
    label, plain = others(request())[0]
    assert label == "“superconducting”, with its own time for a Toffoli and a read"
    assert (plain.toffoli_time_ns, plain.qram_read_time_ns) == (None, None)
    device = qdp_cirq.QramDevice("slow", seconds=lambda entries, bits: 60)
    label, plain = others(request(qram=device))[0]
    assert label == "“superconducting”, with its own time for a Toffoli"
    assert (plain.toffoli_time_ns, plain.qram_read_time_ns) == (None, 1.25e6)


def test_a_read_may_bear_more_than_can_be_stated():
    options = {"plan": "paper", "hardware": "superconducting-yoked"}
    e = qdp_cirq.estimate("hamiltonian-cycle", n=8, classical_speed=1, **options)
    e = replace(e, classical=replace(e.classical, best_steps=10**30))
    request = make_request("hamiltonian-cycle", None, "out", None, 1, options)
    assert qram_target(request, e).read_seconds == pytest.approx(e.physical.qram_read_seconds)


def test_a_page_has_rows_when_the_options_refuse_the_whole_spread(monkeypatch):
    monkeypatch.setattr("qdp_cirq.reporting.request._LARGEST_ROWS", 5)
    monkeypatch.setattr("qdp_cirq.reporting.request._SPREAD", (4,))
    monkeypatch.setattr("qdp_cirq.common.parallel.cores", lambda: 1)
    monkeypatch.setattr(collecting, "_together", lambda contests: [])
    options = {"band_width": 3, "sets": 4, "plan": "paper"}
    request = make_request("set-cover", None, "out", [6], None, options)
    sweep = collecting.run_sweep(request, None, lambda done, total: None, verify=False)
    assert spreadsheet.to_csv(sweep, "plans.csv").splitlines()[1].startswith("6,")
