"""A user's function with its declarations, and that function on some data: the definition."""

import inspect
import operator
import pickle
import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from types import FunctionType
from typing import Any

from qdp_cirq.common.errors import InputError
from qdp_cirq.common.pickling import dumps
from qdp_cirq.compiler.declarations import Declaration, Universe
from qdp_cirq.compiler.language.source import Sources, unwrapped

COMBINES = {("sum", False), ("sum", True), ("max", False), ("min", True), (None, False)}


@dataclass(frozen=True, eq=False)
class Recurrence:
    """In `data`, each `of` is the name of a universe that is there too. Make one with `checked`."""

    function: FunctionType
    combine: str | None
    maximize: bool
    data: Mapping[str, Declaration]
    sources: Sources = field(default_factory=Sources)

    @staticmethod
    def checked(
        function: Any, combine: Any, maximize: Any, data: Mapping[str, Any]
    ) -> "Recurrence":
        check_combine(combine, maximize)
        if not isinstance(function := unwrapped(function), FunctionType):
            raise InputError(
                f"a step must be a plain function, made by def or lambda, not {function!r}"
            )
        recurrence = Recurrence(function, combine, maximize, _with_named_universes(data))
        recurrence._check_parameters()
        recurrence.sources.remember(function)
        return recurrence

    @property
    def place(self) -> str:
        code = self.function.__code__
        return self.sources.place(code.co_filename, code.co_firstlineno)

    @cached_property
    def parameters(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.function, follow_wrapped=False).parameters.values())

    def _check_parameters(self) -> None:
        leading, others = self.parameters[:2], {each.name: each for each in self.parameters[2:]}
        if len(leading) < 2 or any(each.kind > each.POSITIONAL_OR_KEYWORD for each in leading):
            raise InputError(
                f"{self.place}: a step's first two parameters are a set and an element"
            )
        for name, each in others.items():
            if name not in (*self.data, "n") and each.default is each.empty:
                raise InputError(
                    f"{self.place}: the parameter `{name}` is not declared; add it above, "
                    f"as in {name}=Vector(100)"
                )
        for name, declared in self.data.items():
            if name == "n" or (name not in others and not isinstance(declared, Universe)):
                fault = (
                    "is the number of elements"
                    if name == "n"
                    else "is no parameter after the first two"
                )
                raise InputError(
                    f"{self.place}: `{name}` is declared, but {fault}; rename it, or drop it"
                )

    def ranged(self, ranges: Mapping[str, int]) -> "Recurrence":
        data = dict(self.data)
        for name, most in ranges.items():
            if name not in data:
                known = f"use one of {', '.join(data)}" if data else "it declares none"
                raise InputError(
                    f"--range {name}: {self.function.__name__} has no such datum; {known}"
                )
            try:
                data[name] = data[name].ranged(most)
            except InputError as error:
                raise InputError(f"--range {name}={most}: {error}") from None
        return replace(self, data=data)

    def on_any_data(self, n: int) -> "Definition":
        """With seeded data, which stands for any in the declared ranges."""
        sizes = {name: each.size for name, each in self.data.items() if isinstance(each, Universe)}
        values = {
            name: each.seeded(random.Random(f"{name} {n}"), n, sizes.get(str(each.of), n))
            for name, each in self.data.items()
        }
        return Definition(self, n, values, any_data=True)

    def __reduce__(self) -> tuple[Any, ...]:
        # A function from a notebook, or under its decorator, cannot be imported by name.
        self.sources.remember(self.function)
        rest = self.combine, self.maximize, self.data, self.sources
        return _unpickled, (dumps(self.function), *rest)


def _unpickled(function: bytes, *rest: Any) -> Recurrence:
    return Recurrence(pickle.loads(function), *rest)


def check_combine(combine: Any, maximize: Any) -> None:
    if callable(combine):
        raise InputError('say how the steps combine, as in @ordering("sum")')
    if (
        not isinstance(combine, str | None)
        or not isinstance(maximize, bool)
        or (combine, maximize) not in COMBINES
    ):
        raise InputError(
            f"combine={combine!r} with maximize={maximize!r} is no problem of this kind; use "
            '"sum", "max" to minimise the largest step, "min" with maximize=True, or None for '
            "yes/no"
        )


def _with_named_universes(data: Mapping[str, Any]) -> dict[str, Declaration]:
    found = dict(data)
    for name, each in data.items():
        if not isinstance(each, Declaration):
            raise InputError(
                f"{name}={each!r} declares nothing; use Vector, Matrix, Sets, Number, ScoredSets "
                "or Universe, and give the values with the instance"
            )
        of = each.of
        if isinstance(of, Universe):
            of = next((key for key, other in found.items() if other is of), f"members of {name}")
            found.setdefault(of, each.of)
            found[name] = replace(each, of=of)  # type: ignore[type-var]
        if of is not None and not (isinstance(of, str) and isinstance(found.get(of), Universe)):
            raise InputError(
                f"{name}: of={of!r} names no universe; declare one, as in {of}=Universe(20)"
            )
    return found


@dataclass(frozen=True, eq=False)
class Definition:
    """The function on some data, run by Python. It owes nothing to the compiler.

    Attributes:
        values: Each datum as the step gets it: tuples of numbers or of frozensets, `Rows` for a
            matrix, `Members` for a universe, and for scored sets, tuples of pairs.
        any_data: Whether they only stand for any data in the declared ranges.
    """

    recurrence: Recurrence
    n: int
    values: Mapping[str, Any]
    any_data: bool = False

    def arguments(self, values: Mapping[str, Any]) -> dict[str, Any]:
        given = {**values, "n": self.n}
        return {p.name: given[p.name] for p in self.recurrence.parameters[2:] if p.name in given}

    @cached_property
    def _function(self) -> Any:
        return partial(self.recurrence.function, **self.arguments(self.values))

    def step(self, before: Iterable[int], element: int) -> int | None:
        """None if it is forbidden. An allowed step of a yes/no problem is worth 0."""
        found = self._function(frozenset(before), element)
        if self.recurrence.combine is None:
            return 0 if found else None
        if found is not None and found != int(found):
            raise ValueError(f"{found} is no whole number")
        return None if found is None else int(found)

    def price(self, order: Sequence[int]) -> int | None:
        steps = [self.step(order[:k], element) for k, element in enumerate(order)]
        allowed = [each for each in steps if each is not None]
        combined = {"max": max, "min": min}.get(self.recurrence.combine or "", sum)
        return combined(allowed) if len(allowed) == len(steps) else None

    def __reduce__(self) -> tuple[Any, ...]:
        return Definition, operator.attrgetter("recurrence", "n", "values", "any_data")(self)
