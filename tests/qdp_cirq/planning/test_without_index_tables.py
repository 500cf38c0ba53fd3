import numpy as np
import pytest

import qdp_cirq
from qdp_cirq.costing.tables import is_index, stored_tables
from qdp_cirq.costing.walk import Walk
from qdp_cirq.recursions.index_tables import without_index_tables


@pytest.mark.parametrize("problem", ["tsp", "hamiltonian-cycle", "set-cover", "feedback-arc-set"])
def test_the_same_plan_counts_as_it_does_with_index_tables_off(problem):
    read, plain = (qdp_cirq.estimate(problem, n=80, index_tables=each) for each in ("on", "off"))
    assert read.plan == plain.plan and read.t_count < plain.t_count
    assert read["without_index_tables"] == {"t_count": plain.t_count, "reads": plain.qram.reads}
    assert plain["without_index_tables"] is None
    assert "without index tables" in str(read)
    assert "without index tables" not in str(plain)


def test_it_is_the_very_circuit_that_gates_give():
    weights = np.random.default_rng(4).integers(1, 50, (8, 8))
    read, plain = (qdp_cirq.build("tsp", weights, index_tables=each) for each in ("on", "off"))
    assert read is not plain and without_index_tables(read, 8) is plain


@pytest.mark.parametrize("problem", ["pathwidth", "hypercube-path", "weighted-tardiness"])
def test_only_the_index_tables_go(problem):
    bloq = qdp_cirq.build(problem, n=16, index_tables="on")
    before, after = (stored_tables(Walk(each)) for each in (bloq, without_index_tables(bloq, 16)))
    assert set(after) == {table for table in before if not is_index(table)} != set(before)


def test_the_widest_word_may_be_an_index_word():
    result = qdp_cirq.estimate("hamiltonian-cycle", n=100)
    assert (result.qram.word_bits, result.qram.widest_word_bits) == (1, 97)
    assert "97-bit at the widest (1-bit outside index tables)" in str(result)
