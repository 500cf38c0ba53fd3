"""What `verify` returns. Field names are the JSON keys."""

from collections.abc import Mapping
from dataclasses import dataclass

from qdp_cirq.common.results import Record, Result


@dataclass(frozen=True)
class PartCheck(Record):
    """One part of a circuit that was run gate by gate. The counts are for one call."""

    name: str
    samples: int
    #: Further inputs, one for each entry of a table or a list.
    listed: int
    #: How many different results the inputs should give. With one, the check says little.
    outcomes: int
    toffolis_counted: int
    toffolis_run: int
    qubits_counted: int
    qubits_run: int
    ok: bool


@dataclass(frozen=True)
class Mismatch(Record):
    """Registers that `input` leaves out were zero. It is empty for a wrong count."""

    part: str
    input: Mapping[str, str]
    what: str
    expected: str
    found: str


@dataclass(frozen=True)
class Uncovered(Record):
    """A kind of part that was not run whole. `share` is its own gates' part of the T-count."""

    name: str
    reason: str
    share: float


@dataclass(frozen=True)
class CertifiedLevel(Record):
    """One search as it is wired. Its T gates are for all its runs, without the levels below."""

    number: int
    name: str
    candidates: int
    value_bits: int
    #: Zero for a scan.
    stages: int
    iterates: int
    #: The candidates that one run evaluates, forwards or backwards.
    calls: int
    #: The number of each level that runs it, or 0 for the circuit, and how often in one run.
    callers: tuple[tuple[int, int], ...]
    runs: int
    t_in_calls: int
    t_in_iterates: int
    t_in_rest: int
    t_count: int
    #: The least chance that one call gives the optimum.
    mass: float
    success_probability: float


@dataclass(frozen=True)
class Certificate(Record):
    """The count and the success bound, found anew. Both are None if a search is malformed."""

    t_count: int | None
    success_probability: float | None
    ok: bool
    #: The estimate's bound, before any failures of the hardware are taken off.
    claimed_success: float
    #: The share by which the chance of failure may exceed the claim's.
    tolerance: float
    levels: tuple[CertifiedLevel, ...]
    #: The T gates that lie in no level.
    t_outside: int
    not_certified: tuple[str, ...]


@dataclass(frozen=True)
class Verification(Result):
    problem: str
    instance: str | None
    case: str | None
    n: int
    plan: str
    t_count: int
    ok: bool
    #: The share of the T-count that lies in parts that were run and passed.
    covered_share: float
    samples: int
    seed: int
    parts: tuple[PartCheck, ...]
    #: The other parts whose counts were compared with their steps, written out.
    recounted: int
    uncovered: tuple[Uncovered, ...]
    mismatches: tuple[Mismatch, ...]
    notices: tuple[str, ...]
    read_as: str | None
    certificate: Certificate | None = None
