"""A user's bloq that values two sets of elements: its contract, and its values by its own gates."""

from functools import cached_property
from typing import ClassVar, Self

import numpy as np
import qualtran

from bloqs.core import Interned
from bloqs.evaluation import Evaluator, to_numbers, to_register
from bloqs.imported import Imported, NoCircuitError
from bloqs.oracles.guests import check_hashable, check_registers, checked_run
from qdp_cirq.common.errors import InputError, LimitError
from qdp_cirq.common.limits import MAX_SIZE
from qdp_cirq.recursions.layers import UNREACHABLE

#: The sum of twice MAX_SIZE such values stays below UNREACHABLE.
MAX_VALUE_BITS = 48
_BATCH = 1 << 16


class CustomBloq(Interned):
    """A subclass names the two registers that are read, and says what they hold."""

    body: Imported

    inputs: ClassVar[tuple[str, str]]
    #: Ends the advice to make both inputs n bits wide.
    why_equal: ClassVar[str] = ""

    @classmethod
    def checked(cls, bloq: qualtran.Bloq, outputs: list[set[str]], wanted: str) -> Self:
        """Refuses a bloq with no circuit, or with none of these sets of outputs."""
        check_hashable(bloq)
        custom = cls(Imported(bloq))
        try:
            custom._check_registers(outputs, wanted)
            _ = custom.body.circuit
        except NoCircuitError as error:
            raise InputError(str(error)) from error
        return custom

    def describe(self, first: int, second: int) -> str:
        """One input, for a message."""
        raise NotImplementedError

    @property
    def n(self) -> int:
        return self.body.registers[self.inputs[0]]

    @property
    def title(self) -> str:
        """What a `BloqBuilder` makes has no name of its own."""
        unnamed = isinstance(self.body.bloq, qualtran.CompositeBloq)
        return "your own bloq" if unnamed else str(self.body)

    @property
    def permit(self) -> str | None:
        """The register that says whether the value is finite, if there is one."""
        return next((name for name in ("edge", "allowed") if name in self.body.registers), None)

    def assumption(self, role: str) -> str:
        cost, bits = self.body.cost, self.body.registers.get("value", 0)
        return (
            f"The {role} is {self.title}, counted from its gates: {cost.toffolis:,} Toffolis, and "
            f"{cost.inverse_toffolis:,} to undo."
        ) + (f" Its values may use all of their {bits} bits." if bits else "")

    def values(self, firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        """The value for each pair of masks, or UNREACHABLE. Every run checks the contract."""
        values = np.empty(len(firsts), dtype=np.int64)
        for start in range(0, len(firsts), _BATCH):
            batch = slice(start, start + _BATCH)
            values[batch] = self._run(firsts[batch], seconds[batch])
        return values

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator()

    def _run(self, *masks: np.ndarray) -> np.ndarray:
        cases = len(masks[0])
        given = {name: to_register(each, self.n) for name, each in zip(self.inputs, masks)}

        def describe(case: int) -> str:
            return self.describe(*(int(each[case]) for each in masks))

        after = checked_run(self._evaluator, self.body, cases, given, describe).columns
        values = to_numbers(after.get("value", []), cases)
        if self.permit:
            values[to_numbers(after[self.permit], cases) == 0] = UNREACHABLE
        return values

    def _check_registers(self, outputs: list[set[str]], wanted: str) -> None:
        body, widths, (first, second) = self.body, self.body.registers, self.inputs
        if set(widths) not in [{first, second, *each} for each in outputs]:
            raise InputError(f"{body} has the registers {', '.join(widths) or '(none)'}; {wanted}")
        check_registers(body.bloq, body, self.inputs)
        for name in ("edge", "allowed"):
            if widths.get(name, 1) != 1:
                raise InputError(f"`{name}` of {body} has {widths[name]} bits; make it one QBit")
        if widths[first] != widths[second]:
            raise InputError(
                f"{body} has {widths[first]} bits in `{first}` and {widths[second]} in `{second}`; "
                f"give both one bit for each element{self.why_equal}"
            )
        for name, most in ((first, MAX_SIZE), ("value", MAX_VALUE_BITS)):
            if widths.get(name, 0) > most:
                raise LimitError(
                    f"`{name}` of {body} has {widths[name]} bits, past the limit of {most}; "
                    "use fewer"
                )
