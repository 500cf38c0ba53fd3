import json

import networkx as nx
import numpy as np
import pytest
import qualtran

import qdp_cirq


@pytest.mark.parametrize("problem", ["tsp", "feedback-arc-set", "bandwidth"])
def test_numpy_labels_come_back_as_json(problem):
    result = qdp_cirq.solve(problem, nx.relabel_nodes(nx.cycle_graph(5), np.int64))
    assert sorted(json.loads(json.dumps(result.to_dict()))["witness"]) == list(range(5))


def test_a_result_reads_like_its_json():
    report = qdp_cirq.estimate("cutwidth", n=np.int64(8), layers=np.array([1, 3]))
    assert "t_count" in report and "physical" not in report
    assert dict(report) == report.to_dict() and report["qram"]["reads"] == report.qram.reads


def test_a_size_alone_has_no_data_to_decompose():
    with pytest.raises(qualtran.DecomposeTypeError, match="only a shape"):
        qdp_cirq.build("set-cover", n=6).search.decompose_bloq()


def test_load_needs_a_path():
    with pytest.raises(qdp_cirq.InputError, match="not a path"):
        qdp_cirq.load("tsp", None)


def test_a_result_shows_as_html_in_which_labels_stay_text():
    shown = qdp_cirq.solve("set-cover", {"<script>": {1, 2}, "b": {2}})._repr_html_()
    assert shown.startswith("<pre") and "&lt;script&gt;" in shown and "<script>" not in shown
    assert "1.63e29" in qdp_cirq.estimate("tsp", n=100)._repr_html_()
