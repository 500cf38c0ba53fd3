"""Times that the user states, and hardware given as a mapping."""

from dataclasses import replace

import pytest

import qdp_cirq
from qdp_cirq import InputError, QramDevice
from qdp_cirq.hardware import PRESETS, load_hardware

PLAIN = PRESETS["superconducting"]
LIGHT = {"preset": "superconducting", "qram_cell_nm": 1e9}
SLOW_DEVICE = QramDevice("slow", seconds=lambda entries, bits: 60)


def cycle(**options):
    return qdp_cirq.estimate("hamiltonian-cycle", n=24, **options)


@pytest.mark.parametrize(
    ("toffoli", "read"), [(1e-6, 1e-3), (2.5e-8, 0), (1e6, 1e6), (1e-4, 1e-12)]
)
@pytest.mark.parametrize(
    "options",
    [{}, {"hardware": "superconducting-yoked"}, {"hardware": LIGHT}, {"qram": SLOW_DEVICE}],
    ids=["default", "yoked", "light", "device"],
)
def test_the_run_takes_the_stated_times_whatever_else_would_set_them(options, toffoli, read):
    e = cycle(toffoli_seconds=toffoli, read_seconds=read, **options)
    stated = e.toffolis * toffoli + e.qram.reads * read
    # The first T states and the last few steps come on top.
    assert (
        e.qram.reads
        and -1e-12 * stated <= e.physical.runtime_seconds - stated < 1e-3 + 1e-12 * stated
    )
    assert e.physical.storage is None


def test_one_stated_time_leaves_the_other_to_the_hardware():
    e = cycle(read_seconds=0.5)
    step = e.physical.code_distance * 400e-9
    gates = (3 * e.toffolis + e.measurements) * step
    assert e.physical.runtime_seconds == pytest.approx(gates + 0.5 * e.qram.reads)
    e = cycle(toffoli_seconds=1e-3, qram=SLOW_DEVICE)
    assert e.physical.runtime_seconds == pytest.approx(1e-3 * e.toffolis + 60 * e.qram.reads)


def test_a_read_that_is_a_circuit_takes_only_its_toffolis():
    e = cycle(qram="qrom", toffoli_seconds=1e-6, read_seconds=1)
    assert e.qram.reads and e.physical.runtime_seconds == pytest.approx(1e-6 * e.toffolis)


def test_faster_toffolis_take_more_qubits():
    slow, fast = (cycle(toffoli_seconds=each).physical for each in (1e-6, 1e-8))
    assert fast.factories > 50 * slow.factories and fast.physical_qubits > slow.physical_qubits


@pytest.mark.parametrize("name", ["toffoli_seconds", "read_seconds"])
@pytest.mark.parametrize("time", [-1, 1e-13, 2e6, float("nan"), "1e-6", True])
def test_a_bad_time_is_refused(name, time):
    with pytest.raises(InputError, match=name.replace("_", "-")):
        cycle(**{name: time})


def test_a_mapping_is_read_as_the_file_with_its_keys(tmp_path):
    keys = {"error_rate": 5e-4, "gate_time_ns": 20, "measurement_time_ns": 70}
    keys |= {"toffoli_time_ns": 900, "qram_read_time_ns": 0}
    (path := tmp_path / "own.toml").write_text("".join(f"{k} = {v}\n" for k, v in keys.items()))
    assert load_hardware(keys) == replace(load_hardware(path), name="custom")
    e = cycle(hardware=keys)
    assert e.physical.runtime_seconds == pytest.approx(900e-9 * e.toffolis, rel=1e-4)


def test_a_changed_preset_does_not_pass_for_the_preset():
    assert load_hardware({"preset": "superconducting", "error_rate": 1e-3}) == PLAIN
    changed = load_hardware({"preset": "superconducting", "error_rate": 5e-4})
    assert changed == replace(PLAIN, name="superconducting, changed", error_rate=5e-4)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "no value for error_rate"),
        ({"preset": "abacus"}, "abacus"),
        ({"preset": "superconducting", "gate_time": 50}, "unknown key"),
        ({"preset": "superconducting", 3: 50}, "unknown key"),
        ({"preset": "superconducting", "error_rate": "1e-3"}, "error_rate must be"),
        ({"preset": "superconducting-yoked", "toffoli_time_ns": 1000}, "excludes"),
    ],
)
def test_a_bad_mapping_is_refused(given, cause):
    with pytest.raises(InputError, match=f"^hardware: .*{cause}"):
        load_hardware(given)
