import csv
from fractions import Fraction

import pytest

import qdp_cirq
from qdp_cirq.sweeping.rows import PRICES, csv_text, row_of


def test_a_row_holds_the_estimate_with_or_without_hardware():
    plain = qdp_cirq.estimate("tsp", n=8)
    priced = qdp_cirq.estimate("tsp", n=8, hardware="trapped-ion", classical_speed=1e3)
    first, second = row_of(plain), row_of(priced)
    assert list(first) == list(second)
    assert (first["t_count"], first["qram_reads"]) == (plain.t_count, plain.qram.reads)
    assert {first[name] for name in PRICES} == {None}
    assert second["classical_seconds"] == Fraction(priced.classical.best_steps, 1000)
    assert float(second["speedup"]) == pytest.approx(priced.race.speedup)
    assert first["qdp_cirq_version"] == qdp_cirq.__version__


def test_cells_keep_counts_whole_and_text_as_text():
    row = {"a": 10**30 + 1, "b": Fraction(10**400, 3), "c": 1 - 1e-12, "d": '=1,"2"\n', "e": None}
    _, cells = csv.reader(csv_text(row, [row]).splitlines())
    assert cells == [str(10**30 + 1), "3.333333e+399", "0.999999999999", '\'=1,"2" ', ""]
