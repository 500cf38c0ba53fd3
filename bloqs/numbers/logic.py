"""Logic on arrays of literals. What a constant decides takes no gate."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from bloqs.core import Builder, Routine
from bloqs.numbers.gates import OPEN, WIRE, Ands, Batch, GateList, Loads, Parities, Placing

LITERAL = np.int32
# A part of fewer wires stays within its caller.
_SMALLEST_PART = 8


class TooManyWiresError(OverflowError):
    pass


@dataclass(frozen=True, eq=False)
class Part(Batch):
    """A call of a routine on the wires that its netlist reads and writes."""

    routine: Routine
    netlist: GateList

    @property
    def reads(self) -> np.ndarray:
        return self.netlist.inputs

    def write(self, c: Builder, place: Placing) -> None:
        if c.outline:
            c.outline_calls(self.routine, 1)
        else:
            c.call(self.routine, place(self.reads), self.own(place))

    def contents(self) -> Iterator[Any]:
        yield from (type(self.routine).__name__, self.netlist.digest)


def constants(bits: np.ndarray, is_open: np.ndarray | bool = False) -> np.ndarray:
    return np.asarray(bits.astype(LITERAL) + OPEN * np.asarray(is_open), LITERAL)


def is_open(literals: np.ndarray) -> np.ndarray:
    return np.asarray(literals >> 1 == OPEN >> 1)


class Logic:
    """Collects gates. Its operations broadcast as numpy's do."""

    def __init__(self, most_wires: int = 2**29) -> None:
        self._batches: list[Batch] = []
        self._inputs = self.height = 0
        self._most_wires = most_wires
        self._in_part = False

    def input(self, *shape: int) -> np.ndarray:
        """All inputs come before the first gate."""
        literals = self._fresh(int(np.prod(shape))).reshape(shape)
        self._inputs = self.height
        return literals

    def netlist(self) -> GateList:
        size = self.height - self._inputs
        return GateList(np.arange(self._inputs), self._inputs, size, tuple(self._batches))

    def _fresh(self, count: int) -> np.ndarray:
        if self.height + count > self._most_wires:
            raise TooManyWiresError
        self.height += count
        return np.arange(self.height - count, self.height, dtype=LITERAL) * 2 + WIRE

    def emit(self, kind: Callable[..., Batch], size: int, *contents: Any) -> np.ndarray:
        if size:
            self._batches.append(kind(self.height, size, *contents))
        return self._fresh(size)

    @contextmanager
    def part(self, routine_of: Callable[[GateList], Routine]) -> Iterator[None]:
        """Makes a routine of the block's gates, unless they are within one already."""
        first, start, outer = len(self._batches), self.height, self._in_part
        self._in_part = True
        yield
        self._in_part, size = outer, self.height - start
        if size >= _SMALLEST_PART and not outer:
            batches, read = tuple(self._batches[first:]), np.zeros(self.height, bool)
            for batch in batches:
                read[batch.reads] = True
            netlist = GateList(np.flatnonzero(read[:start]), start, size, batches)
            self._batches[first:] = [Part(start, size, routine_of(netlist), netlist)]

    def and_(self, a: np.ndarray, b: np.ndarray, *, for_counting: bool = False) -> np.ndarray:
        """With `for_counting`, the result may only be added up. That spares a copy of some bits."""
        low, high = np.minimum(a, b), np.maximum(a, b)
        result = np.where(low & 1, high, low).astype(LITERAL)
        low, high = np.asarray(low), np.asarray(high)
        result[(low == OPEN + 1) & (high < WIRE)] = OPEN + 1
        gated, wired = is_open(low) & (high >= WIRE), low >= WIRE
        if not for_counting and gated.any():
            # It must be a wire whatever the data, or later gates would depend on that.
            result[gated] = self.copied(np.where(low & 1, high, 0)[gated])
        if wired.any():
            same = wired & (low >> 1 == high >> 1)
            result[same] = np.where(low == high, low, 0)[same]
            pairs = np.stack([low[wired & ~same], high[wired & ~same]], axis=1)
            result[wired & ~same] = self.emit(Ands, len(pairs), pairs)
        return result

    def or_(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.asarray(self.and_(a ^ 1, b ^ 1) ^ 1)

    def parity(self, bits: np.ndarray) -> np.ndarray:
        """Along the last dimension, here and in the next two."""
        wires, opens = (bits >= WIRE).sum(-1), is_open(bits).any(-1)
        flip = np.bitwise_xor.reduce(bits & 1, axis=-1)
        result = np.asarray(bits.max(-1, initial=0) & ~1 | flip, LITERAL)
        fresh = np.asarray(wires + opens > 1)
        result[fresh] = self.emit(Parities, int(fresh.sum()), bits[fresh])
        return result

    def all(self, bits: np.ndarray) -> np.ndarray:
        while (count := bits.shape[-1]) > 1:
            halves = self.and_(bits[..., : count // 2], bits[..., count // 2 : count // 2 * 2])
            bits = np.concatenate([halves, bits[..., count // 2 * 2 :]], -1)
        return bits[..., 0] if count else np.ones(bits.shape[:-1], LITERAL)

    def any(self, bits: np.ndarray) -> np.ndarray:
        return np.asarray(self.all(bits ^ 1) ^ 1)

    def xor(self, *bits: np.ndarray) -> np.ndarray:
        return self.parity(np.stack(np.broadcast_arrays(*bits), -1))

    def copied(self, bits: np.ndarray) -> np.ndarray:
        """On fresh wires, none of them negated."""
        return self.emit(Parities, bits.size, bits.reshape(-1, 1)).reshape(bits.shape)

    def choose(self, test: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """a where the test holds, and otherwise b."""
        test, a, b = np.broadcast_arrays(test, a, b)
        decided = (test < OPEN) | ((a == b) & ~is_open(a))
        differing = self.xor(np.where(decided, 0, a), np.where(decided, 0, b))
        return self.xor(np.where(test == 1, a, b), self.and_(test, differing))

    def load(self, hot: np.ndarray, table: np.ndarray) -> np.ndarray:
        """The row of a table of constants that one-hot wires select. It takes no Toffoli."""
        return self.loads([hot], table)[0]

    def loads(self, hots: Sequence[np.ndarray], table: np.ndarray) -> list[np.ndarray]:
        """Several rows of one table, which is then examined and kept only once."""
        varies = np.asarray(((table != table[:1]) | (table >= OPEN)).any(0))
        bits, rows = (table & 1).astype(bool)[:, varies], []
        for hot in hots:
            rows.append(np.array(table[0]))
            spread = np.broadcast_to(bits, (len(hot), bits.shape[1]))
            rows[-1][varies] = self.emit(Loads, bits.shape[1], (hot - WIRE) >> 1, spread)
        return rows

    def meets(self, masks: np.ndarray, bits: np.ndarray) -> np.ndarray:
        """For each row of constants, whether one of its ones lies on a one of the bits.

        For many dense rows it first finds the OR of each subset of a block of the bits. A row then
        takes one And for each block.
        """
        rows, n = masks.shape
        plain = int(np.maximum((masks > 0).sum(1) - 1, 0).sum())
        blocked = {
            size: -(-n // size) * (2**size - size - 1 + rows) - rows for size in range(2, 13)
        }
        size = min(blocked, key=blocked.__getitem__)
        if plain <= blocked[size] or (bits < WIRE).any():
            return self.any(self.and_(masks, bits))
        masks = np.pad(masks, ((0, 0), (0, -n % size))).reshape(rows, -1, size)
        blocks = np.pad(bits, (0, -n % size)).reshape(-1, size)
        subsets = np.zeros((len(blocks), 1), LITERAL)
        for bit in range(size):
            subsets = np.concatenate([subsets, self.or_(subsets, blocks[:, bit : bit + 1])], 1)
        picked = subsets[np.arange(len(blocks)), ((masks & 1) << np.arange(size)).sum(-1)]
        unknown = is_open(masks).any(-1)
        picked[unknown] = self.copied(picked[unknown])
        return self.any(picked)

    def first(self, bits: np.ndarray) -> np.ndarray:
        """Only the first of the ones along the last dimension."""
        clear = [np.ones((*bits.shape[:-1], 1), LITERAL), bits[..., :1] ^ 1]
        if (bits >= WIRE).all() and (bits[..., :1] >> 1 != bits[..., 1:2] >> 1).all():
            # Nothing can fold, so each And's wire is known before it is made.
            later = bits[..., 1:] ^ 1
            rungs = (self.height + np.arange(later.size, dtype=LITERAL)).reshape(
                later.shape
            ) * 2 + WIRE
            earlier = np.concatenate([clear[1], rungs], -1)[..., :-1]
            self.emit(Ands, later.size, np.stack([earlier, later], -1).reshape(-1, 2))
            clear.append(rungs)
        else:
            for place in range(1, bits.shape[-1]):
                clear.append(self.and_(clear[-1], bits[..., place : place + 1] ^ 1))
        steps = np.concatenate(clear, -1)
        return self.xor(steps[..., :-1], steps[..., 1:])

    def one_hot(self, digits: np.ndarray, count: int) -> np.ndarray:
        """From the digits, lowest first, of a number below `count`. It takes an And for each."""
        hot = np.ones((*digits.shape[:-1], 1), LITERAL)
        for place in reversed(range((count - 1).bit_length())):
            wanted = ((count - 1) >> place) + 1
            upper = np.zeros_like(hot)
            upper[..., : wanted // 2] = self.and_(hot[..., : wanted // 2], digits[..., place, None])
            pairs = np.stack([self.xor(hot, upper), upper], -1)
            hot = pairs.reshape(*hot.shape[:-1], -1)[..., :wanted]
        return hot
