"""Probes, a page's rows and shared circuits, against estimates that are made afresh."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

import qdp_cirq
from bloqs.core.interning import kept_alive
from qdp_cirq.cli import main
from qdp_cirq.planning.estimate import estimate_job
from qdp_cirq.planning.job import make_job
from qdp_cirq.planning.probing import hopeful_race
from qdp_cirq.reporting.depths import size_rows

CASES = [("hamiltonian-cycle", 26), ("tsp", 19)]


def settings(seed, count):
    draw = random.Random(seed)
    for _ in range(count):
        yield {
            "classical_speed": 10 ** draw.uniform(0, 9),
            "toffoli_seconds": 10 ** draw.uniform(-7, -3),
            "read_seconds": 10 ** draw.uniform(-7, -2),
            "memory": draw.choice([None, 10**6, 10**7]),
        }


def fastest(problem, n, **options):
    return make_job(problem, None, n, {"plan": "fastest", **options})


@pytest.mark.parametrize(("problem", "n"), CASES)
@kept_alive()
def test_rows_and_probes_agree_with_the_estimate(problem, n):
    rows = size_rows(fastest(problem, n))
    for options in settings(n, 3):
        e = qdp_cirq.estimate(problem, n=n, plan="fastest", **options)
        speed, toffoli, read, memory = options.values()
        quickest = min(
            plan.toffolis * toffoli + plan.reads * read + plan.precompute_steps / speed
            for plan in rows.plans
            if plan.largest_table <= (memory or plan.largest_table)
        )
        steps = min(each.steps for each in rows.rivals if each.words <= (memory or each.words))
        assert quickest == pytest.approx(e.race.quantum_seconds, rel=0.1)
        assert steps == e.classical.best_steps
        for lead in Fraction(1, 10**9), Fraction(10**9):
            probe = hopeful_race(fastest(problem, n, **options), lead, e.plan.recursion)
            assert probe.classical / probe.quantum <= e.race.speedup * (1 + 1e-12)


def test_a_probe_does_not_trust_its_ranking_where_reads_take_the_time():
    options = {"classical_speed": 1e6, "read_seconds": 1e3}
    e = qdp_cirq.estimate("hamiltonian-cycle", n=30, plan="fastest", **options)
    probe = hopeful_race(fastest("hamiltonian-cycle", 30, **options), Fraction(1), "split")
    assert probe.classical / probe.quantum == pytest.approx(e.race.speedup)


@kept_alive()
def test_shared_circuits_change_no_estimate():
    changes = [
        {},
        {"plan": "fastest", "classical_speed": 10},
        {"plan": "fastest", "classical_speed": 10, "memory": 300},
        {"plan": "fastest", "classical_speed": 1e3, "toffoli_seconds": 1e-8},
        {"hardware": "superconducting"},
        {"hardware": "superconducting-yoked"},
        {"error": 1e-6},
        {"qram": "qrom"},
        {"qram": "select-swap", "qubit_budget": 0},
        {"qram": "select-swap"},
        {"index_tables": "on"},
        {"levels": 1},
        {"search": "amplify"},
    ]
    built = {}
    for options in changes:
        job = make_job("hamiltonian-cycle", None, 11, options)
        assert estimate_job(replace(job, built=built)) == estimate_job(job), options
    assert built


def test_the_planner_counts_a_second_depth_of_table():
    e = qdp_cirq.estimate("treewidth", n=135, plan="fastest", classical_speed=1e18)
    assert e.plan.table_size == 67


def test_in_limited_memory_the_planner_is_guided_by_a_plan_with_index_tables():
    options = {"classical_speed": 1e15, "toffoli_seconds": 1e-5, "memory": 1e14}
    e = qdp_cirq.estimate("tsp", n=80, plan="fastest", **options)
    assert e.toffolis < 4e28 and e.qram.largest_table <= 1e14


def test_a_simulation_of_a_size_says_how_to_give_an_instance(capsys):
    assert main(["simulate", "tsp", "-n", "6"]) == 2
    message = capsys.readouterr().err
    assert "a simulation needs an instance" in message and "`qdp simulate tsp FILE`" in message
