"""OpenQASM 3, with a `def` for each distinct routine and a `for` loop for each repetition."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping

from bloqs.core import Gate, Measure, Routine, Wires
from qdp_cirq.common.versions import versions
from qdp_cirq.export.listing import Listing, Statement
from qdp_cirq.export.names import comment, named_registers, stem

_UNAND = """\
// Clears target = first AND second without a Toffoli (Gidney, arXiv:1709.06648).
def unand(qubit first, qubit second, qubit target) {
  h target;
  bit outcome = measure target;
  if (outcome) { cz first, second; }
  reset target;
}
"""


class _Scope:
    """Names a routine's wires."""

    def __init__(self, routine: Routine) -> None:
        self.registers = named_registers(routine)
        self._spans = [(name, *wires.runs[0]) for name, wires in self.registers.items()]
        self._starts = [start for _, start, _ in self._spans]
        self._aliases: dict[str, str] = {}
        self._outcomes: dict[int, str] = {}
        self.lines: list[str] = []

    def declarations(self) -> list[str]:
        return [f"qubit[{wires.size}] {name}" for name, wires in self.registers.items()]

    def _span_of(self, number: int) -> tuple[str, int, int]:
        return self._spans[bisect_right(self._starts, number) - 1]

    def _qubit(self, number: int) -> str:
        name, start, _ = self._span_of(number)
        return f"{name}[{number - start}]"

    def _slices(self, wires: Wires) -> Iterator[str]:
        merged: list[list[int]] = []
        for low, high in wires.runs:
            if merged and merged[-1][1] == low:
                merged[-1][1] = high
            else:
                merged.append([low, high])
        for low, high in merged:
            while low < high:
                name, start, stop = self._span_of(low)
                end = min(high, stop)
                whole = (low, end) == (start, stop)
                yield name if whole else f"{name}[{low - start}:{end - start - 1}]"
                low = end

    def _argument(self, wires: Wires) -> str:
        slices = list(self._slices(wires))
        if len(slices) == 1:
            return slices[0]
        # The grammar allows concatenation only in an alias.
        joined = " ++ ".join(slices)
        if joined not in self._aliases:
            self._aliases[joined] = f"joined{len(self._aliases)}"
            self.lines.append(f"let {self._aliases[joined]} = {joined};")
        return self._aliases[joined]

    def _gate(self, gate: Gate, numbers: list[int]) -> str:
        if gate is Gate.REPAIR:
            return f"if ({self._outcomes[numbers[0]]}) {{ {self._gate(Gate.CZ, numbers[1:])} }}"
        qubits = ", ".join(map(self._qubit, numbers))
        if gate is Gate.MX:
            outcome = self._outcomes[numbers[0]] = f"m{len(self.lines)}"
            return f"h {qubits}; bit {outcome} = measure {qubits};"
        if gate is Gate.UNAND:
            return f"unand({qubits});"
        return f"{'ccx' if gate is Gate.AND else gate.value} {qubits};"

    def add(self, statement: Statement, names: Mapping[Routine, str]) -> None:
        op, runs, times = statement
        if isinstance(op, Gate):
            line = self._gate(op, Wires(*runs).numbers())
        elif isinstance(op, Measure):
            line = " ".join(f"measure {s}; reset {s};" for s in self._slices(Wires(*runs)))
        else:
            pieces = Wires(*runs).cut(*op.registers.values(), op.cost.ancillas)
            line = f"{names[op]}({', '.join([self._argument(p) for p in pieces if p])});"
        self.lines.append(line if times == 1 else f"for int turn in [1:{times}] {{ {line} }}")


def qasm3(
    root: Routine, listing: Listing, main: list[Statement], notes: list[str]
) -> Iterator[str]:
    yield "OPENQASM 3.0;\n"
    yield from map(comment, [*notes, str(versions())])
    yield f'include "stdgates.inc";\n\noutput bit[{root.width}] value;\n\n{_UNAND}'
    names: dict[Routine, str] = {}
    # Routines that differ only in their measurement keys have one text.
    written: dict[str, str] = {}
    for routine, statements in listing.items():
        scope = _Scope(routine)
        for statement in statements:
            scope.add(statement, names)
        body = "\n  ".join(scope.lines)
        text = f"({', '.join(scope.declarations())}) {{\n  {body}\n}}\n"
        if text not in written:
            written[text] = f"{stem(routine)}_{len(written)}"
            yield f"\ndef {written[text]}{text}"
        names[routine] = written[text]
    scope = _Scope(root)
    for statement in main:
        scope.add(statement, names)
    lines = [*(f"{declaration};" for declaration in scope.declarations()), *scope.lines]
    for name, wires in scope.registers.items():
        ((start, stop),) = wires.runs
        if start < root.width:
            bits = "value" if wires.size == root.width else f"value[{start}:{stop - 1}]"
            lines.append(f"{bits} = measure {name};")
    yield "\n" + "\n".join(lines) + "\n"
