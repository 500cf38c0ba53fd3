import subprocess
import sys

import cirq
import networkx as nx
import numpy as np
import pytest

import qdp_cirq
from bloqs.memory import IdealQram, Lookup, Qrom, Table
from qdp_cirq import InputError, LimitError
from qdp_cirq.cli import main
from qdp_cirq.export import circuit, compile_circuit, listing, write_bloq, writing
from qdp_cirq.simulation.gates import AndGate, AssertZero, ResetMeasured
from qdp_cirq.simulation.portable import Portable
from qdp_cirq.simulation.run import portable_circuit
from tests.lookups import Interfered

WEIGHTS = np.array([[0, 2, 9, 4], [1, 0, 6, 4], [5, 7, 0, 8], [6, 3, 2, 0]])


def never():
    pytest.fail("the table was built")


def toffolis(gates):
    return sum(
        op.repetitions * toffolis(op.circuit)
        if isinstance(op, cirq.CircuitOperation)
        else op.gate in (cirq.TOFFOLI, cirq.CSWAP) and "uncompute_and" not in op.tags
        for op in gates.all_operations()
    )


@pytest.mark.parametrize(
    ("problem", "instance", "options"),
    [
        ("tsp", WEIGHTS, {}),
        ("tsp", WEIGHTS, {"qram": "qrom"}),
        # It reads a table that is held in qubits.
        ("cutwidth", nx.path_graph(4), {"layers": [0], "subcubes": "recursion", "search": "scan"}),
    ],
)
def test_the_simulated_circuit_survives_json(problem, instance, options):
    gates, run = (
        circuit(problem, instance, **options),
        qdp_cirq.simulate(problem, instance, **options),
    )
    loaded = cirq.read_json(json_text=cirq.to_json(gates, indent=None))
    assert loaded == gates
    assert (4 * toffolis(loaded), len(loaded.all_qubits())) == (run.t_count, run.logical_qubits)
    result = qdp_cirq.SparseSimulator(seed=1).run(loaded, repetitions=2)
    optimum = qdp_cirq.solve(problem, instance).value
    assert result.histogram(key="answer") == {optimum: 2}
    assert sum(int(bit) << at for at, bit in enumerate(result.measurements["value"][0])) == optimum


@pytest.mark.parametrize("words", [[3], [2, 0, 3, 1, 3], [0, 0, 1]])
@pytest.mark.parametrize("simulator", [cirq.Simulator, qdp_cirq.SparseSimulator])
def test_an_ideal_read_in_cirqs_own_gates(words, simulator):
    table = Table(len(words), 2, lambda: np.array(words))
    gates, bits = portable_circuit(Lookup.of(table, IdealQram())), table.address_bits
    for address, word in enumerate(words):
        flips = cirq.Circuit(cirq.X(cirq.LineQubit(at)) for at in range(bits) if address >> at & 1)
        assert simulator().run(flips + gates).histogram(key="answer") == {address | word << bits: 1}


@pytest.mark.parametrize("gate", [AndGate(), AndGate(True), AssertZero(3), ResetMeasured()])
def test_tagged_gates_keep_their_checks(gate):
    qubits = cirq.LineQubit.range(cirq.num_qubits(gate))
    broken = cirq.Circuit(cirq.X(qubits[-1]), Portable()(gate.on(*qubits)))
    with pytest.raises(qdp_cirq.AncillaError):
        qdp_cirq.SparseSimulator().run(broken + cirq.Circuit(cirq.measure(*qubits)))


def test_a_circuit_needs_an_instance_of_modest_size():
    with pytest.raises(InputError, match="needs an instance"):
        circuit("tsp", n=5)
    with pytest.raises(LimitError, match="too large to write out"):
        circuit("hamiltonian-cycle", nx.cycle_graph(60))


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("out.txt", {}, r"\.qasm for OpenQASM 3"),
        ("out", {}, "ending"),
        ("absent/out.qasm", {}, "does not exist"),
        ("out.qasm", {"qram": "ideal"}, "ideal QRAM has no circuit"),
        ("out.json", {"qram": IdealQram()}, "ideal QRAM has no circuit"),
        ("out.qasm", {"qram": "magic"}, "unknown --qram"),
        ("out.qasm", {"dialect": "qasm4"}, "unknown --dialect 'qasm4'; use one of qasm3, qasm2"),
        ("out.json", {"dialect": "qasm2"}, "--dialect applies only to OpenQASM"),
        ("out.qref.json", {"dialect": "qasm3"}, "--dialect applies only to OpenQASM"),
        ("out.qref.json", {"n": 4}, "not both"),
    ],
)
def test_bad_requests_leave_no_file(tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        compile_circuit("tsp", WEIGHTS, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("compile tsp -n 5 -o out.qasm", "-n gives counts but no gates"),
        ("compile tsp -n 5 -o out.json", "OUT.qref.json"),
        ("compile tsp -o out.qref.json", "either an instance file or a size"),
        ("qram --entries 4 --bits 2 --dialect qasm2", "add -o OUT.qasm"),
    ],
)
def test_bad_commands_leave_no_file(tmp_path, monkeypatch, capsys, command, cause):
    monkeypatch.chdir(tmp_path)
    assert main(command.split()) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_there_is_room_for_erasures():
    """A table of 4,000,000 bits fits, though its load and erasure each write it out."""
    routine = Interfered(Lookup.of(Table(200_000, 20, never), Qrom()))
    assert listing.check_size(routine, "") is None


def test_the_instance_file_is_not_overwritten(tmp_path):
    path = tmp_path / "graph.json"
    path.write_text("1 2\n2 3\n3 1\n")
    with pytest.raises(InputError, match="this is the instance file"):
        compile_circuit("hamiltonian-cycle", path, path, input_format="edges")
    assert path.read_text() == "1 2\n2 3\n3 1\n"


@pytest.mark.parametrize("n", [24, 60])
def test_a_large_instance_is_refused_before_its_table_is_built(tmp_path, monkeypatch, n):
    monkeypatch.setattr(Table, "words", property(lambda _: never()))
    with pytest.raises(LimitError, match="too large to write out.*the limit is"):
        compile_circuit("tsp", 1 - np.eye(n, dtype=int), tmp_path / "out.qasm")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("lookup", "error", "cause"),
    [
        (Lookup.of(Table(2**800, 8, never), Qrom()), LimitError, "limit is 8,000,000"),
        (Lookup.of(Table(300_000, 60, never), Qrom()), LimitError, "limit is 8,000,000"),
        (Lookup.of(Table(8, 3, never), IdealQram()), InputError, "ideal QRAM"),
        (Lookup.of(Table(8, 3), Qrom()), InputError, "give its values"),
    ],
)
def test_lookups_that_cannot_be_written(tmp_path, lookup, error, cause):
    with pytest.raises(error, match=cause):
        write_bloq(lookup, tmp_path / "out.json", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["out.qasm", "out.json"])
@pytest.mark.parametrize(
    ("module", "limit"), [(writing, "MAX_EXPORT_BYTES"), (listing, "MAX_EXPORT_STATEMENTS")]
)
def test_a_limit_met_on_the_way_keeps_the_old_file(tmp_path, monkeypatch, name, module, limit):
    # With every bit set, the table takes twice the gates that its shape suggests.
    lookup, path = Lookup.of(Table(64, 30, lambda: np.full(64, 2**30 - 1)), Qrom()), tmp_path / name
    path.write_text("old")
    monkeypatch.setattr(module, limit, 1500)
    with pytest.raises(LimitError, match="the limit of"):
        write_bloq(lookup, path, "")
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_arguments_are_checked_before_cirq_is_imported(tmp_path):
    script = """
import sys
from qdp_cirq import InputError
from qdp_cirq.export import call_graph, circuit, compile_circuit, write_bloq
for attempt in (
    lambda: compile_circuit("tsp", "absent.txt", sys.argv[1]),
    lambda: compile_circuit("tsp", "absent.txt", sys.argv[1], qram="ideal"),
    lambda: write_bloq(None, sys.argv[1] + ".txt", ""),
    lambda: circuit("tsp", n=5),
    lambda: call_graph("tsp", n=5, depth=-1),
):
    try:
        attempt()
    except InputError:
        print("refused")
print(*{"cirq", "qualtran"} & set(sys.modules))
"""
    command = [sys.executable, "-c", script, str(tmp_path / "out.qasm")]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["refused"] * 5
