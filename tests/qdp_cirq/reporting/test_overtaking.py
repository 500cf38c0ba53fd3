"""`crossover`, on races whose every size can be tried."""

import json
from dataclasses import replace

import pytest

import qdp_cirq
from qdp_cirq.cli import main
from qdp_cirq.common.wording import duration, rounded
from qdp_cirq.hardware.race import race_of
from qdp_cirq.reporting.bench import Bench


@pytest.fixture
def speed_up(monkeypatch):
    """Gives each size a chosen speed-up, and lists the sizes that are counted."""
    e = qdp_cirq.estimate("tsp", n=8, plan="fastest")
    physical, counted = replace(e.physical, runtime_seconds=1.0), set()

    def choose(function):
        def count(bench, point, tabulated=False):
            counted.add(n := point.n)
            work = replace(e.classical, precompute_steps=0, best_steps=int(1e9 * function(n)) + 1)
            return replace(e, n=n, physical=physical, classical=work)

        monkeypatch.setattr(Bench, "estimate", count)
        monkeypatch.setattr(Bench, "probe", lambda bench, point, *_: race_of(count(bench, point)))
        return counted

    return choose


@pytest.mark.parametrize("lead", [0.5, 1, 10, 1e6, 1e20])
def test_any_lead_takes_few_estimates(speed_up, lead):
    counted = speed_up(rising := lambda n: 1.16 ** (n - 85.5))
    found = qdp_cirq.crossover("tsp", lead=lead)
    assert found.n == min(n for n in range(3, 2000) if rising(n) > lead)
    assert (found.speedup, found.seconds) == pytest.approx((rising(found.n), 1))
    assert len(counted) <= 16


def test_a_late_lead_that_is_lost_again_is_no_crossover(speed_up):
    speed_up(lambda n: 1.02 ** (n - 550) if n < 1250 else 1e-9)
    found = qdp_cirq.crossover("tsp")
    assert found.n is None and found.counted_to == 2000 and min(found.ahead_before) > 550


def test_under_memory_a_lead_that_goes_is_told(speed_up, capsys):
    speed_up(lambda n: 5 if 55 < n < 75 else 0.5)
    assert main(["crossover", "tsp", "--memory", "1e15", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["n"], found["outcome"], found["speedup"]) == (None, "not found", None)
    assert found["ahead_before"] == [56, 60, 70] and "come and go" in found["answer"][0]


def test_under_memory_a_lead_that_comes_back_counts_from_its_return(speed_up):
    speed_up(lambda n: 0.5 if 118 < n < 133 else 1.16 ** (n - 60.5))
    assert qdp_cirq.crossover("tsp", memory=1e15).n == 133


@pytest.mark.parametrize("lead", [0, -1, float("nan"), float("inf"), "2", True])
def test_a_bad_lead_is_refused(lead):
    with pytest.raises(qdp_cirq.InputError, match="--lead"):
        qdp_cirq.crossover("tsp", lead=lead)


def test_a_models_figures_are_printed_to_three():
    assert rounded(53_977_921) == rounded(53_977_909) == "5.40e7"
    assert [rounded(each) for each in (24.2, 4631, 999_999)] == ["24", "4,630", "1.00e6"]
    assert duration(1_204_808 * 31_557_600) == "1.20e6 years"
