"""OpenQASM 2, with a `gate` for each distinct routine. A loop is a gate that is doubled."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bloqs.core import Gate, Measure, Routine
from bloqs.memory.tables import Fetcher, Reader
from qdp_cirq.common.versions import versions
from qdp_cirq.export.listing import Listing, Statement, touched_wires
from qdp_cirq.export.names import comment, identifier, named_registers, stem

# A gate cannot measure, so the last four are unitaries that act as the measurements do.
# The original qelib1.inc has no cswap, and later ones forbid defining it.
_PRELUDE = """\
include "qelib1.inc";

gate fredkin c,a,b { cx b,a; ccx c,a,b; cx b,a; }
gate unand a,b,target { ccx a,b,target; }
gate measure_x target { id target; }
gate repair target,a,b { ccx a,b,target; }
gate reset_measured target { id target; }
"""
_NAMES = {gate: gate.value for gate in Gate} | {
    Gate.AND: "ccx",
    Gate.CSWAP: "fredkin",
    Gate.MX: "measure_x",
    Gate.RESET: "reset_measured",
}
# Cirq's importer broadcasts a call's arguments with numpy, which takes no more.
_CIRQ_ARGUMENTS = 64


def _counting(listing: Listing, main: list[Statement], toffolis: int) -> list[str]:
    """How a tool's count of ccx relates to ours."""
    runs: Counter[Gate | Routine] = Counter()
    for op, _, times in main:
        runs[op] += times
    for routine in reversed(listing):
        callers = runs[routine]
        for op, _, times in listing[routine]:
            runs[op] += callers * times
    unands, repairs = runs[Gate.UNAND], runs[Gate.REPAIR]
    return [
        "To count Toffolis, expand every gate except unand and repair, and count ccx.",
        "Those two stand for measurements and Clifford gates, so they cost no Toffoli.",
        f"Expanding them too gives {toffolis + unands + repairs} ccx: {toffolis} Toffolis, "
        f"{unands} unand and {repairs} repair.",
    ]


class _Qasm2Writer:
    def __init__(self, root: Routine, listing: Listing) -> None:
        self._listing, self._touched = listing, touched_wires(listing)
        self._names: dict[tuple[Routine, int], str] = {}
        self._texts: dict[str, str] = {}
        self._outcomes: dict[Measure, str] = {}
        self._measuring: set[Routine] = set()
        for routine, statements in listing.items():
            if any(isinstance(s.op, Measure) or s.op in self._measuring for s in statements):
                self._measuring.add(routine)
        # A lookup has no loops, so writing its wide parts in place costs little.
        self._narrow = isinstance(root, Reader | Fetcher)

    def _in_place(self, routine: Routine) -> bool:
        wide = self._narrow and len(self._touched[routine]) > _CIRQ_ARGUMENTS
        return wide or routine in self._measuring

    def _body(self, routine: Routine, power: int) -> list[Statement]:
        if power:
            return [Statement(routine, ((0, routine.qubits),), 1 << power - 1)] * 2
        return self._listing[routine]

    def _define(self, routine: Routine, power: int) -> Iterator[str]:
        """The gate that runs the routine 2**power times, after those that it needs."""
        if (routine, power) in self._names:
            return
        body = self._body(routine, power)
        yield from self.definitions(body)
        qubits = [f"q{number}" for number in range(routine.qubits)]
        arguments = ",".join([qubits[number] for number in self._touched[routine]])
        text = f" {arguments} {{\n{''.join(self.lines(body, qubits, '  '))}}}\n"
        if text not in self._texts:
            # An identifier starts in lower case.
            name = f"g{len(self._texts)}_{stem(routine)}"
            self._texts[text] = f"{self._names[routine, 0]}_x{1 << power}" if power else name
            yield f"\ngate {self._texts[text]}{text}"
        self._names[routine, power] = self._texts[text]

    def definitions(self, statements: list[Statement]) -> Iterator[str]:
        """The gates and classical registers that these need, and that are not yet written."""
        for op, times in dict.fromkeys((s.op, s.times) for s in statements):
            if isinstance(op, Gate):
                continue
            if isinstance(op, Measure):
                if op not in self._outcomes:
                    self._outcomes[op] = f"m{len(self._outcomes)}_{identifier(op.key)}"
                    yield f"\ncreg {self._outcomes[op]}[{op.bits}];\n"
            elif self._in_place(op):
                yield from self.definitions(self._listing[op])
            else:
                for power in range(times.bit_length()):
                    yield from self._define(op, power)

    def lines(
        self, statements: list[Statement], qubits: Sequence[str], indent: str = ""
    ) -> Iterator[str]:
        for op, runs, times in statements:
            own = [qubit for start, stop in runs for qubit in qubits[start:stop]]
            if isinstance(op, Gate):
                yield f"{indent}{_NAMES[op]} {','.join(own)};\n"
            elif isinstance(op, Measure):
                for _ in range(times):
                    for bit, qubit in enumerate(own):
                        yield f"measure {qubit} -> {self._outcomes[op]}[{bit}]; reset {qubit};\n"
            elif self._in_place(op):
                for _ in range(times):
                    yield from self.lines(self._listing[op], own, indent)
            else:
                arguments = ",".join([own[number] for number in self._touched[op]])
                for power in range(times.bit_length()):
                    if times >> power & 1:
                        yield f"{indent}{self._names[op, power]} {arguments};\n"


def qasm2(
    root: Routine, listing: Listing, main: list[Statement], notes: list[str]
) -> Iterator[str]:
    yield "OPENQASM 2.0;\n"
    yield from map(comment, [*notes, *_counting(listing, main, root.cost.toffolis)])
    yield comment(str(versions()))
    yield _PRELUDE
    registers = named_registers(root)
    yield "\n" + "".join(f"qreg {name}[{wires.size}];\n" for name, wires in registers.items())
    yield f"creg value[{root.width}];\n"
    writer = _Qasm2Writer(root, listing)
    yield from writer.definitions(main)
    yield "\n// The circuit starts here.\n"
    qubits = [f"{name}[{bit}]" for name, wires in registers.items() for bit in range(wires.size)]
    yield from writer.lines(main, qubits)
    yield from (f"measure {qubits[bit]} -> value[{bit}];\n" for bit in range(root.width))
