"""Cirq JSON of Cirq's own gates, in which every sub-circuit and moment is stored once.

`cirq.to_json` would need the whole circuit and its text in memory before the size is known, and
it repeats equal moments. So the structure is streamed here, and Cirq serialises the gates.
"""

import json
from collections.abc import Iterable, Iterator

import cirq

from bloqs.core import Gate, Measure, Routine, Wires
from qdp_cirq.common.versions import versions
from qdp_cirq.export.listing import Listing, Statement, touched_wires
from qdp_cirq.simulation.portable import MEASURE_TAGS, REPAIR_TAGS, RESET_TAGS, UNAND_TAGS


def _compact(value: object) -> str:
    return cirq.to_json(value, indent=None, separators=(",", ":"))


_GATES = {
    Gate.X: _compact(cirq.X),
    Gate.Z: _compact(cirq.Z),
    Gate.H: _compact(cirq.H),
    Gate.CX: _compact(cirq.CNOT),
    Gate.CZ: _compact(cirq.CZ),
    Gate.CSWAP: _compact(cirq.CSWAP),
    **dict.fromkeys((Gate.CCX, Gate.AND, Gate.UNAND, Gate.REPAIR), _compact(cirq.TOFFOLI)),
    **dict.fromkeys((Gate.MX, Gate.RESET), _compact(cirq.I)),
}
# These gates stand for measurements, whose keys would repeat and hide `value` in Cirq's results.
_TAGS = {
    Gate.UNAND: _compact(UNAND_TAGS),
    Gate.MX: _compact(MEASURE_TAGS),
    Gate.REPAIR: _compact(REPAIR_TAGS),
    Gate.RESET: _compact(RESET_TAGS),
}
_RESET = _compact(cirq.ResetChannel())
_MOMENT = '{"cirq_type":"Moment","operations":['
_CALL_DEFAULTS = (
    f'"measurement_key_map":{{}},"param_resolver":{_compact(cirq.ParamResolver())},'
    '"repetition_ids":null,"use_repetition_ids":false,"parent_path":[]'
)


def _qubit(number: int) -> str:
    return f'{{"cirq_type":"LineQubit","x":{number}}}'


def _operation(gate: str, numbers: Iterable[int]) -> str:
    qubits = ",".join(map(_qubit, numbers))
    return f'{{"cirq_type":"GateOperation","gate":{gate},"qubits":[{qubits}]}}'


def _measurement(key: str, numbers: list[int]) -> str:
    gate = _compact(cirq.MeasurementGate(len(numbers), key))
    return f"{_MOMENT}{_operation(gate, numbers)}]}}"


class _JsonWriter:
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._keys: dict[object, int] = {}
        self._touched = touched_wires(listing)

    def _shared(self, identity: object, text: Iterable[str]) -> Iterator[str]:
        """The text under a key the first time, and only the key from then on."""
        if identity in self._keys:
            yield f'{{"cirq_type":"REF","key":{self._keys[identity]}}}'
            return
        key = self._keys[identity] = len(self._keys)
        yield f'{{"cirq_type":"VAL","key":{key},"val":'
        yield from text
        yield "}"

    def _circuit(self, routine: Routine) -> Iterator[str]:
        yield '{"cirq_type":"FrozenCircuit","moments":['
        yield from self.moments(self._listing[routine])
        yield "]}"

    def _moment(self, statement: Statement) -> Iterator[str]:
        op, numbers = statement.op, Wires(*statement.runs).numbers()
        yield _MOMENT
        if isinstance(op, Gate) and op in _TAGS:
            plain = _operation(_GATES[op], numbers[::-1] if op is Gate.REPAIR else numbers)
            yield f'{{"cirq_type":"TaggedOperation","sub_operation":{plain},"tags":{_TAGS[op]}}}'
        elif isinstance(op, Gate):
            yield _operation(_GATES[op], numbers)
        elif isinstance(op, Measure):
            yield ",".join(_operation(_RESET, [number]) for number in numbers)
        else:
            yield '{"cirq_type":"CircuitOperation","circuit":'
            yield from self._shared(op, self._circuit(op))
            moved = [x for x in self._touched[op] if numbers[x] != x]
            pairs = ",".join([f"[{_qubit(x)},{_qubit(numbers[x])}]" for x in moved])
            yield f',"repetitions":{statement.times},"qubit_map":[{pairs}],{_CALL_DEFAULTS}}}'
        yield "]}"

    def moments(self, statements: list[Statement]) -> Iterator[str]:
        # One statement a moment keeps the order, on which the reuse of ancillas depends.
        separator = ""
        for statement in statements:
            op, runs, times = statement
            if isinstance(op, Measure):
                for _ in range(times):
                    yield f"{separator}{_measurement(op.key, Wires(*runs).numbers())},"
                    yield from self._shared((Measure, runs), self._moment(statement))
                    separator = ",\n"
            else:
                yield separator
                yield from self._shared(statement, self._moment(statement))
                separator = ",\n"


def cirq_json(
    root: Routine, listing: Listing, main: list[Statement], notes: list[str]
) -> Iterator[str]:
    # Cirq skips a key that it does not know. As a tag, a version would make equal circuits differ.
    head = f'"tags":{json.dumps(notes)},"versions":{json.dumps(versions().to_dict())}'
    yield f'{{"cirq_type":"Circuit",{head},"moments":[\n'
    yield from _JsonWriter(listing).moments(main)
    bits = list(range(root.width))
    yield ",\n" if main else ""
    yield f"{_measurement('answer', bits[::-1])},\n{_measurement('value', bits)}]}}\n"
