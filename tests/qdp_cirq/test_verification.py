"""`verify` passes the circuits as they are, and catches faults that are planted in them."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import qdp_cirq
from bloqs.arithmetic.adders import LessThan
from examples.completion_time import completion
from examples.scheduling import scheduling
from qdp_cirq.cli import main
from tests.faults import FAULTS
from tests.faults.gates import or_equal
from tests.faults.planting import patching, rewritten

EXAMPLES = Path(__file__).parents[2] / "examples"


def instance_of(problem, n):
    if problem == "tsp":
        return np.random.default_rng(n).integers(2**40, size=(n, n))
    if problem == "set-cover":
        return [{i, (3 * i + 1) % n, (5 * i + 2) % n} for i in range(n)] + [set(range(0, n, 2))]
    if problem == "hypercube-path":
        return EXAMPLES / "forbidden6.txt"
    rng = np.random.default_rng(n)
    if problem == "weighted-tardiness":
        return dict(zip(("duration", "weight", "due"), rng.integers(1, 9, size=(3, n))))
    if problem == "kemeny":
        return [rng.permutation(n) for _ in range(5)]
    if problem == "linear-ordering":
        return rng.integers(-9, 9, size=(n, n))
    if problem == "crossings":
        return [(int(u), n + v) for v in range(n) for u in rng.choice(n, 2, replace=False)]
    if problem == "bayesian-network":
        return {v: {(): -9, ((v + 1) % n,): -int(rng.integers(9))} for v in range(n)}
    if problem == "bandwidth":
        return nx.wheel_graph(6)
    return nx.gnp_random_graph(n, 0.3, n, directed=problem == "feedback-arc-set")


def assert_passes(result):
    assert result.mismatches == ()
    assert result.ok
    assert result.covered_share >= 0.99
    for part in result.parts:
        assert part.ok
        assert (part.toffolis_run, part.qubits_run) == (part.toffolis_counted, part.qubits_counted)


@pytest.mark.parametrize("problem", qdp_cirq.PROBLEMS)
def test_every_problem_passes_on_an_instance(problem):
    instance = instance_of(problem, 13)
    result = qdp_cirq.verify(problem, instance, samples=10)
    assert_passes(result)
    assert result.t_count == qdp_cirq.estimate(problem, instance).t_count


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ("tsp", {"n": 71}),
        ("set-cover", {"n": 15, "sets": 20, "plan": "cheapest", "max_table": 0}),
        ("cutwidth", {"n": 20, "plan": "fastest"}),
        ("hypercube-path", {"n": 16, "mu": 1.5}),
        ("tsp", {"n": 7, "qram": "select-swap"}),
        ("pathwidth", {"n": 9, "qram": "bucket-brigade", "subcubes": "recursion"}),
        (scheduling, {"n": 6}),
        (completion, {"n": 4}),
    ],
)
def test_sizes_plans_models_and_own_problems_pass(problem, options):
    assert_passes(qdp_cirq.verify(problem, samples=6, **options))


def test_a_split_that_is_too_wide_is_run_without_its_idle_wires(patch):
    patch.setattr("qdp_cirq.verification.reach._WIDEST", 1300)
    result = qdp_cirq.verify("cutwidth", n=24, subcubes="recursion", samples=4)
    assert result.ok
    assert any("registers have more" in each.reason for each in result.uncovered)
    assert result.covered_share >= 0.99


def test_a_read_that_cannot_be_run_is_not_covered():
    result = qdp_cirq.verify("hamiltonian-cycle", n=30, qram="qrom", samples=4)
    assert result.ok
    assert result.covered_share < 0.01
    assert result.uncovered[0].name == "QromRead"
    assert "reads by gates" in result.uncovered[0].reason
    assert result.covered_share + sum(each.share for each in result.uncovered) == pytest.approx(1)


@pytest.fixture
def patch():
    with patching() as patch:
        yield patch


@pytest.mark.parametrize(
    "fault", [each for each in FAULTS if each.quick], ids=lambda fault: fault.name
)
def test_a_planted_fault_is_caught(fault):
    result = fault.verified()
    assert not result.ok
    assert fault.catches(result)
    if fault.part == "Compiled":
        assert result.mismatches[0].part.startswith("Compiled")
        assert result.covered_share < 0.99


def test_a_mismatch_exits_1_with_the_part_the_input_and_both_values(patch, capsys):
    assert main(["verify", "tsp", str(EXAMPLES / "ring8.tsp"), "--samples", "5", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["ok"], record["covered_share"]) == (True, 1)
    assert {part["samples"] for part in record["parts"]} == {5}

    rewritten(LessThan, or_equal)(patch)
    assert main(["verify", "tsp", "-n", "6"]) == 1
    shown = " ".join(capsys.readouterr().out.split())
    assert "`flag` input a 0 input b 0 input flag 0 expected 0 found 1" in shown
    assert "Mismatch in LessThan" in shown


def test_no_report_is_written_for_a_circuit_that_fails(patch, tmp_path):
    from qdp_cirq.reporting.collecting import verification
    from qdp_cirq.reporting.request import make_request

    request = make_request("tsp", None, tmp_path, [9, 30], None, {"verify": 6})
    assert verification(request).n == 6
    rewritten(LessThan, or_equal)(patch)
    with pytest.raises(qdp_cirq.QdpError, match="at n = 6, (LessThan|MarkBelow)"):
        verification(request)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 161}, "past the limit of 160 .* try -n 160"),
        ({"n": 9, "samples": 0}, "--samples"),
        ({"n": 9, "seed": -1}, "--seed"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(qdp_cirq.QdpError, match=message):
        qdp_cirq.verify("tsp", **options)
