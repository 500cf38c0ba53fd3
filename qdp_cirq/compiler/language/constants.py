"""Lets Python work out what depends only on constants, and turns the results into nodes."""

import ast
import itertools
import math
import numbers
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np

from qdp_cirq.common.limits import MAX_STEP_CONSTANTS
from qdp_cirq.compiler.graph import algebra
from qdp_cirq.compiler.graph.algebra import FALSE, TRUE, ZERO, all_of, index, not_
from qdp_cirq.compiler.graph.nodes import (
    HOLE,
    Constants,
    Node,
    TooLargeStepError,
    beneath,
    constant,
)
from qdp_cirq.compiler.graph.operations import Op
from qdp_cirq.compiler.graph.proving import never
from qdp_cirq.compiler.graph.tensors import SELECTOR, Axes, Axis, Tensor, joined
from qdp_cirq.compiler.language.source import Sources
from qdp_cirq.compiler.language.values import (
    MISSING,
    SYMBOLIC,
    Cell,
    DeclaredError,
    Display,
    Frame,
    Maybe,
    SetCell,
    SetValue,
    StepError,
    UnrollError,
    objects,
)

_WHOLE = {int, bool}
_SHORT = 2
_FRACTION = "is a fraction, and a circuit holds whole numbers; scale it, as with round(100 * x)"


def _whole(entry: Any) -> int | None:
    if entry is MISSING:
        return None
    if isinstance(entry, numbers.Integral | np.bool_):
        return int(entry)
    is_number = isinstance(entry, numbers.Real) and abs(float(entry)) < 2**53
    return int(entry) if is_number and entry == int(entry) else None


def _fault(entry: Any) -> str:
    if entry is None:
        return "a value here can be None, which is no number; test it first with `is None`"
    if isinstance(entry, float) and not math.isfinite(entry):
        return (
            f"{entry} is no whole number; return None to forbid a step, or use min(..., default=)"
        )
    if isinstance(entry, numbers.Number):
        return f"{entry} {_FRACTION}"
    return f"a whole number is needed here, and not a {type(entry).__name__}"


def _settled(result: Any) -> Any:
    """An iterator is listed, since a constant may be read many times."""
    if not hasattr(type(result), "__next__"):
        return result
    entries = list(itertools.islice(result, 1))
    # All the permutations of 400 elements would fill the memory long before they were too many.
    width = max(1, len(entries[0]) // _SHORT) if entries and type(entries[0]) is tuple else 1
    entries += itertools.islice(result, MAX_STEP_CONSTANTS // width)
    check_constants(len(entries) * width)
    return entries


def check_constants(count: int) -> None:
    if count > MAX_STEP_CONSTANTS:
        raise TooLargeStepError(
            f"{count:,} passes or entries, past the limit of {MAX_STEP_CONSTANTS:,}"
        )


class ConstantReader:
    """The first layer of the reader. It knows its line, and the tests that lead there."""

    frame: Frame

    def __init__(self, n: int, sources: Sources) -> None:
        self.n, self.sources = n, sources
        self.guard, self.depth, self.line = TRUE, 0, 0
        self._selectors: dict[Axis, Node] = {}

    def error(self, message: str, *, final: bool = False) -> StepError:
        name = self.frame.function.__code__.co_filename
        place, text = self.sources.place(name, self.line), self.sources.line(name, self.line)
        error = StepError(f"{place}: {message}" + f"\n    {text}" * bool(text))
        error.final = final
        return error

    def refuse(self, message: str, *, final: bool = False) -> NoReturn:
        raise self.error(message, final=final)

    @contextmanager
    def at(self, node: ast.AST | None) -> Iterator[None]:
        outer, self.line = self.line, getattr(node, "lineno", self.line)
        try:
            yield
        except TooLargeStepError as error:
            self.refuse(
                f"this would unroll to {error}; use a smaller n, or fewer nested loops", final=True
            )
        except DeclaredError:
            self.refuse(
                "Python cannot work this out beforehand, since it needs declared data; use "
                "arithmetic, comparisons and sum, min, max, any or all"
            )
        finally:
            self.line = outer

    @contextmanager
    def within(self, guard: Node, axes: Axes = ()) -> Iterator[None]:
        outer = self.guard, self.depth
        self.guard, self.depth = all_of(self.guard, guard), self.depth + len(axes)
        try:
            yield
        finally:
            self.guard, self.depth = outer

    def must_not(self, condition: Node, message: Callable[[], str] | str) -> None:
        """Python would raise, or give no whole number, where the condition holds."""
        if condition is not FALSE and not never(reached := all_of(self.guard, condition), self.n):
            self.no_holes(reached)
            self.refuse(message if isinstance(message, str) else message())

    def required(self, value: Any) -> Any:
        """The value, where None would raise."""
        if not isinstance(value, Maybe):
            return value
        self.must_not(not_(value.present), "this can be None; test it first with `is None`")
        return value.value

    def no_holes(self, node: Node) -> None:
        if HOLE in node.sees:
            holes = beneath([node], lambda each: HOLE in each.sees)
            raise UnrollError(max(each.detail[0] for each in holes if each.op is Op.HOLE))

    def is_constant(self, value: Any) -> bool:
        if isinstance(value, Node):
            return not (value.sees or value.declared)
        if isinstance(value, Display):
            return all(map(self.is_constant, value.entries))
        return isinstance(value, Tensor) or not isinstance(value, SYMBOLIC)

    def listed(self, value: Any) -> Tensor:
        """As Python's objects. A computed number gets an axis, along all that it can be."""
        if isinstance(value, Tensor):
            return value
        if isinstance(value, Display):
            return self.listed(self.native(lambda *entries: value.kind(entries), *value.entries))
        if isinstance(value, Maybe):
            value = self.number(value)
        if not isinstance(value, SYMBOLIC):
            return Tensor((), objects([value]))
        if isinstance(value, SetValue) and value.written:
            return self.listed(self.native(frozenset if value.frozen else set, value.written))
        if not isinstance(value, Node):
            self.refuse(
                "a computed set or list cannot be an index or an item; loop over it, as in "
                "sum(data[j] for j in ...)"
            )
        if self.is_constant(value):
            return Tensor(value.axes, (value.values.array[None] + 0).astype(object)[0, ...])
        self.no_holes(value)
        check_constants(size := value.most - value.least + 1)
        place = algebra.add(value, constant(-value.least))
        return Tensor(
            (self.selector(place, size),), objects(range(value.least, value.most + 1), size)
        )

    def selector(self, place: Node, size: int) -> Axis:
        """The axis along which a computed number picks an entry."""
        known = (a for a, node in self._selectors.items() if node is place and a.size == size)
        axis = next(known, Axis(SELECTOR + len(self._selectors), size))
        self._selectors[axis] = place
        return axis

    def key(self, value: Any) -> Any:
        """The same for an index, which may be declared data."""
        if isinstance(value, Display):
            return Display(tuple(map(self.key, value.entries)), value.kind)
        declared = any(type(each) is Cell for each in self.entries_of(value)[:64])
        return self.number(value) if declared else value

    def entries_of(self, value: Any) -> Sequence[Any]:
        if not isinstance(value, Tensor):
            return [value]
        return [each for each in value.array.flat if each is not MISSING]

    def native(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Python's own result, for each pass. An error counts only where that pass is reached."""
        tensors = [self.listed(each) for each in arguments]
        axes = joined(*(each.axes for each in tensors))
        check_constants(math.prod(np.broadcast_shapes(*(each.on(axes).shape for each in tensors))))
        arrays = np.broadcast_arrays(*(each.on(axes) for each in tensors))
        shape, errors = arrays[0].shape if arrays else (), {}
        results: list[Any] = []
        for entries in zip(*(array.flat for array in arrays)) if arrays else [()]:
            result: Any = MISSING
            for entry in entries:
                if entry is MISSING:
                    break
            else:
                try:
                    result = _settled(function(*entries))
                except TooLargeStepError:
                    raise
                except Exception as error:
                    errors[len(results)] = error
            results.append(result)
        self._exclude(axes, shape, errors, _raised)
        return Tensor(axes, objects(results, *shape)) if axes else results[0]

    def _exclude(
        self,
        axes: Axes,
        shape: tuple[int, ...],
        faults: dict[int, Any],
        describe: Callable[[Any], str],
    ) -> None:
        """Refuses the step if it can reach one of these entries."""

        def reached(places: Sequence[int]) -> Node:
            marks = np.zeros(math.prod(shape), bool)
            marks[list(places)] = True
            return self.tabled(Tensor(axes, marks.reshape(shape)))

        def message() -> str:
            places = list(faults)
            while len(places) > 1:
                first = places[: len(places) // 2]
                safe = never(all_of(self.guard, reached(first)), self.n)
                places = places[len(first) :] if safe else first
            return describe(faults[places[0]])

        if faults:
            self.must_not(reached(list(faults)), message)

    def place_along(self, axis: Axis) -> Node:
        return self._selectors.get(axis) or index(axis)

    def tabled(
        self, tensor: Tensor, valid: np.ndarray | None = None, below: float = math.inf
    ) -> Node:
        """The numbers as a node. Entries that are not valid may become any that is `below`."""
        axes, values = tensor.axes, tensor.array[np.newaxis]
        valid = np.ones(values.shape, bool) if valid is None else valid[np.newaxis]
        if not valid.any():
            return ZERO
        least, most = values[valid].min(), values[valid].max()
        for k, axis in enumerate(axes):
            counting = Tensor.counting(axis).on(axes)
            if (
                1 < values.shape[k + 1] == axis.size <= below
                and ((values == counting) | ~valid).all()
            ):
                return self.place_along(axis)
        for k in range(1, values.ndim):
            low = np.where(valid, values, most).min(k, keepdims=True)
            some = np.asarray(valid.any(k, keepdims=True))
            if ((np.where(valid, values, least).max(k, keepdims=True) == low) | ~some).all():
                values, valid = low, some
        values = np.where(valid, values, least)[0, ...]
        kept = tuple(axis for axis, length in zip(axes, values.shape) if length > 1)
        if not kept:
            return constant(values.item())
        table = algebra.tabled(Tensor(kept, values.squeeze()))
        return algebra.lookup(table.detail, [self.place_along(axis) for axis in kept])

    def number(self, value: Any) -> Node:
        if isinstance(value, Node):
            return value
        if isinstance(value, Maybe):
            self.must_not(not_(value.present), _fault(None))
            return self.number(value.value)
        if type(value) in _WHOLE:
            return constant(value)
        if isinstance(value, SYMBOLIC) and not isinstance(value, Tensor):
            self.refuse("a whole number is needed here; to count a set's elements, use len")
        tensor = self.listed(value)
        axes, shape, entries = tensor.axes, tensor.array.shape, tensor.array.ravel().tolist()
        found, kinds = ZERO, set(map(type, entries))
        if Cell in kinds:
            found = self.cells(tensor, Cell)
            entries = [0 if type(each) is Cell else each for each in entries]
        valid = np.ones(shape, bool)
        if not kinds <= _WHOLE:
            wholes = [each if type(each) is int else _whole(each) for each in entries]
            faults = {
                k: e
                for k, (e, w) in enumerate(zip(entries, wholes))
                if w is None and e is not MISSING
            }
            self._exclude(axes, shape, faults, _fault)
            valid = np.array([each is not None for each in wholes]).reshape(shape)
            entries = [each or 0 for each in wholes]
        fits = max(max(entries), -min(entries)) < 2**62
        values = np.array(entries, np.int64 if fits else object).reshape(shape)
        return algebra.add(found, self.tabled(Tensor(axes, values), valid))

    def cells(self, tensor: Tensor, kind: type[Cell], *further: Node) -> Node:
        """The declared data that the entries of this kind name, and 0 for the other entries."""
        entries, shape = tensor.array.ravel().tolist(), tensor.array.shape
        there = np.array([each is not MISSING for each in entries]).reshape(shape)
        tables: dict[Constants, None] = {e.table: None for e in entries if type(e) is kind}
        terms = []
        for table in tables:
            own = np.array([type(e) is kind and e.table is table for e in entries]).reshape(shape)
            rank = table.values.ndim - (kind is SetCell)
            places = np.zeros((*shape, rank), np.int64)
            places[own] = [e.place for e in itertools.compress(entries, own.flat)]
            indices = [
                self.tabled(Tensor(tensor.axes, places[..., k]), own, table.values.shape[k])
                for k in range(rank)
            ]
            here = self.tabled(Tensor(tensor.axes, own), there)
            terms.append(algebra.multiply(here, algebra.lookup(table, [*indices, *further])))
        return algebra.add(*terms)


def _raised(error: Exception) -> str:
    advice = {
        IndexError: "keep the index in range, as with min(index, last)",
        KeyError: "test with `in` first, or use .get with a default",
        ZeroDivisionError: "test the divisor first",
    }.get(type(error), "test for that case first")
    return f"the step can raise {type(error).__name__} ({error}); {advice}"
