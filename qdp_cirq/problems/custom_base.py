"""What the problems that a user defines by a bloq have in common."""

import abc
import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NoReturn, TypeAlias, TypeVar

import qualtran

from qdp_cirq.common.errors import InputError, LimitError
from qdp_cirq.common.limits import MAX_SIZE
from qdp_cirq.common.options import whole_number
from qdp_cirq.common.stated import Stated
from qdp_cirq.problems.base import Problem
from qdp_cirq.problems.custom_bloq import CustomBloq

SizedBloq: TypeAlias = qualtran.Bloq | Callable[[int], qualtran.Bloq]
BloqT = TypeVar("BloqT", bound=CustomBloq)


@dataclass(frozen=True)
class CustomInstance(Generic[BloqT]):
    bloq: BloqT
    labels: Sequence[Hashable]
    summary: str
    notices: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.bloq.title

    @property
    def n(self) -> int:
        return self.bloq.n

    def named(self, order: Iterable[int]) -> list[Hashable]:
        return [self.labels[v] for v in order]


class CustomProblem(Problem[CustomInstance[BloqT]]):
    """The bloq holds the data, so a size is all that picks an instance."""

    witness_name = "order"
    holds_data = True
    # Each size decomposes the bloq down to its gates.
    report_sizes = (20, 40, 80, 120)
    #: What messages call the bloq, and the article that goes with it.
    role: ClassVar[str]
    article: ClassVar[str]

    def __init__(self, name: str, bloq: SizedBloq, labels: Iterable[Hashable] | None) -> None:
        if not isinstance(name, str) or not name:
            raise InputError(f"a problem's first argument is its name, not {name!r}")
        if not isinstance(bloq, qualtran.Bloq) and not callable(bloq):
            raise InputError(
                f"the {self.role} must be a bloq or a function from n to one: {bloq!r}"
            )
        self.name = name
        self._bloq = bloq
        self._labels = None if labels is None else _distinct(labels)
        self._latest: CustomInstance[BloqT] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_latest": None}

    @abc.abstractmethod
    def checked(self, bloq: qualtran.Bloq) -> BloqT:
        """The bloq, once it has kept to its contract on trial inputs."""

    def implied_instance(self, n: int | None) -> CustomInstance[BloqT]:
        if n is not None and (n := whole_number("n", n, self.smallest)) > MAX_SIZE:
            raise LimitError(f"n = {n} is past the limit of {MAX_SIZE}; use a smaller size")
        bloq = self._bloq
        if not isinstance(bloq, qualtran.Bloq):
            if n is None and not self._labels:
                raise InputError(
                    f"the {self.role} of {self.name} depends on the size; pass n=, or -n"
                )
            n = n or len(self._labels or ())
            if not isinstance(bloq := bloq(n), qualtran.Bloq):
                raise InputError(f"the {self.role}'s function must return a bloq, not {bloq!r}")
        custom = self.checked(bloq)
        size = custom.n
        if n not in (None, size):
            raise InputError(
                f"n = {n}, but `{custom.inputs[0]}` of {custom.body} has {size} bits; to vary n, "
                "give a function from n to a bloq of that size"
            )
        labels = range(size) if self._labels is None else self._labels
        if len(labels) != size:
            raise InputError(f"there are {len(labels)} labels for n = {size}; give one an element")
        summary = f"{self.article} {self.role}, {size:,} elements"
        # Keeping the bloq alive spares the next call its decomposition.
        self._latest = CustomInstance(custom, labels, summary)
        return self._latest

    def _takes_no_instance(self) -> NoReturn:
        raise InputError(
            f"{self.name} takes no instance, since its {self.role} holds the data; drop it"
        )

    def load(self, path: str | os.PathLike[str], stated: Stated) -> CustomInstance[BloqT]:
        self._takes_no_instance()

    def convert(self, given: Any, stated: Stated) -> CustomInstance[BloqT]:
        stated.refuse(f"the {self.role} of {self.name} holds the data")
        return given if isinstance(given, CustomInstance) else self._takes_no_instance()


def _distinct(labels: Iterable[Hashable]) -> tuple[Hashable, ...]:
    try:
        listed = tuple(labels)
        repeated = len(set(listed)) < len(listed)
    except TypeError:
        raise InputError(f"labels must list names or numbers, not {labels!r}") from None
    if repeated or isinstance(labels, set | frozenset):
        raise InputError(f"labels must be distinct and in the order of the bits, not {labels!r}")
    return listed
