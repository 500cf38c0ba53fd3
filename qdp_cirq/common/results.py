"""What the commands return. Field names are the JSON keys."""

import html
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any

from qdp_cirq.common.record import NOT_A_KEY, Record
from qdp_cirq.common.versions import Versions, versions


@singledispatch
def layout(result: "Result") -> str:
    """A result as people read it. Each kind registers its own, with `@layout.register`."""
    return repr(result)


@dataclass(frozen=True)
class Result(Record):
    """What a command or a function returns whole. It prints as the command line shows it."""

    versions: Versions = field(default_factory=versions, kw_only=True, compare=False, repr=False)

    def __init_subclass__(cls) -> None:
        # IPython prefers a class's own __repr__, which each dataclass has, to an inherited method.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def to_dict(self) -> dict[str, Any]:
        record = super().to_dict()
        record["versions"] = record.pop("versions")
        return record

    def __str__(self) -> str:
        return f"{layout(self)}\n\n{self.versions}"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        """With the notices, which a terminal gets on standard error."""
        notices = "".join(f"notice: {each}\n" for each in getattr(self, "notices", ()))
        blocks = ("pre-wrap", notices), ("pre", str(self))
        return "".join(
            f'<pre style="white-space:{wrap};overflow-x:auto">{html.escape(text)}</pre>'
            for wrap, text in blocks
            if text
        )


@dataclass(frozen=True)
class LevelPlan(Record):
    """One search. `iterates` has the Grover iterates of each stage, and is empty for a scan."""

    name: str
    size: int
    parts: tuple[int, ...]
    candidates: int
    method: str
    index_bits: int
    iterates: tuple[int, ...]
    success_probability: float
    #: In a variable-time search, the iterates that amplify each filter within every call.
    sift_iterates: tuple[int, ...] = ()


@dataclass(frozen=True)
class Plan(Record):
    """The integers that fix a circuit. The table holds subproblems up to `table_size`."""

    name: str
    table_size: int
    levels: tuple[LevelPlan, ...]
    details: Mapping[str, Any] = field(default_factory=dict)
    algorithm: str = "paper"
    #: "split", "hypercube", "bandwidth" or "bags".
    recursion: str = ""


@dataclass(frozen=True)
class LevelCost(Record):
    """The T gates of one level without the levels below it, and what they are spent on."""

    level: str
    t_count: int
    parts: Mapping[str, int]


@dataclass(frozen=True)
class QramUse(Record):
    model: str
    reads: int
    entries: int
    #: The widest word of a table of subproblems.
    word_bits: int
    writable_entries: int
    #: What `--max-table` limits.
    largest_table: int
    #: The reads, among `reads`, of tables that are held in qubits.
    writable_reads: int = 0
    #: The part of `entries` and of `reads` that is for ranks and candidates.
    index_entries: int = 0
    index_reads: int = 0
    #: The widest word of any table, index tables included.
    widest_word_bits: int = 0
    #: Whether the cost of a read comes from a `QramDevice`'s formulas, and not from a circuit.
    declared: bool = False


@dataclass(frozen=True)
class WithoutIndexTables(Record):
    """The same plan, with gates in the place of its index tables."""

    t_count: int
    reads: int


@dataclass(frozen=True)
class OracleUse(Record):
    """Calls of the oracle for a step of a hypercube path, and the Toffolis of the dearest."""

    calls: int
    toffolis_per_call: int
    validity_calls: int
    #: How often the oracle is restricted to a subcube, which makes the calls within it cheap.
    restrictions: int = 0


@dataclass(frozen=True)
class Rival(Record):
    """A classical program, with its steps and the most words that it keeps alive at once."""

    name: str
    steps: int
    words: int


@dataclass(frozen=True)
class ClassicalWork(Record):
    """Steps are evaluations of one term of the recurrence.

    `best` names the quickest of the rivals that fits the memory.
    """

    precompute_steps: int
    baseline_steps: int
    baseline: str
    best_steps: int
    best: str
    best_words: int = 0
    rivals: tuple[Rival, ...] = ()


@dataclass(frozen=True)
class Storage(Record):
    """Yoked storage. Its qubits and seconds are parts of the machine's, and not further ones."""

    working_logical_qubits: int
    stored_logical_qubits: int
    code_distance: int
    physical_qubits: int
    swaps: int
    moving_seconds: float | int


@dataclass(frozen=True)
class Physical(Record):
    """See docs/hardware.md. A field is None where the machine or the circuit has no such thing."""

    hardware: str
    code_distance: int
    physical_qubits: int
    #: An integer, rounded up, where a float cannot hold it.
    runtime_seconds: float | int
    data_qubits: int
    factory_qubits: int
    qram_qubits: int
    factories: int
    distillation_levels: int
    distillation_distances: tuple[int, ...]
    failure_probability: float
    qram_read_seconds: float | int | None
    qram_read_error_log10: float | None
    assumptions: tuple[str, ...]
    #: The part of `qram_read_seconds` that light takes.
    qram_light_seconds: float | int | None = None
    toffolis_per_reaction: float | int | None = None
    storage: Storage | None = None
    #: The run time without the waits for reads, which may be nearly all of it.
    gate_seconds: float | int = 0


@dataclass(frozen=True)
class Timing(Record):
    """Both sides of the race. A time is an integer, rounded up, where a float cannot hold it."""

    classical_speed: float
    #: The circuit and its precomputation.
    quantum_seconds: float | int
    classical_seconds: float | int
    #: What one Toffoli takes here, with its share of the measurements and of swaps with storage.
    toffoli_seconds: float | None
    #: What it may take for a tie. Zero if precomputation and reads alone lose the race.
    break_even_toffoli_seconds: float | int | None
    #: The classical time over the quantum time. None if the quantum run takes no time.
    speedup: float | int | None = None
    #: The part of `quantum_seconds` that is classical precomputation, from 0 to 1.
    precompute_share: float = 0.0


@dataclass(frozen=True)
class Estimate(Result):
    problem: str
    instance: str | None
    n: int
    t_count: int
    toffolis: int
    toffoli_depth: int
    t_gates: int
    rotations: int
    logical_qubits: int
    success_probability: float
    plan: Plan
    breakdown: tuple[LevelCost, ...]
    qram: QramUse
    oracle: OracleUse | None
    classical: ClassicalWork
    assumptions: tuple[str, ...]
    notices: tuple[str, ...]
    physical: Physical | None = None
    measurements: int = 0
    #: Without an instance, what is priced in its place.
    case: str | None = None
    race: Timing | None = None
    read_as: str | None = None
    #: None if the plan has no index table.
    without_index_tables: WithoutIndexTables | None = None

    def to_dict(self) -> dict[str, Any]:
        absent = ("physical", "race") if self.physical is None else ()
        return {key: value for key, value in super().to_dict().items() if key not in absent}


@dataclass(frozen=True)
class Solution(Result):
    """`value` and `witness` are None when there is no solution."""

    problem: str
    instance: str
    n: int
    value: int | float | bool | None
    witness: list[Hashable] | None
    details: Mapping[str, Any]
    notices: tuple[str, ...]
    read_as: str | None = field(default=None, kw_only=True)
    #: The problem's words for the two, such as "length" and "tour".
    value_name: str = field(default="value", kw_only=True, compare=False, metadata=NOT_A_KEY)
    witness_name: str = field(default="witness", kw_only=True, compare=False, metadata=NOT_A_KEY)


@dataclass(frozen=True)
class Outcome(Record):
    """The shots that gave a value, and its exact probability if that could be computed."""

    value: int | float | bool | None
    count: int
    probability: float | None


@dataclass(frozen=True)
class Simulation(Solution):
    """With `shots`, the value and witness are the best shot's, and `distribution` is best first."""

    success_probability: float
    logical_qubits: int
    amplified_levels: int
    t_count: int
    seed: int
    plan: Plan
    shots: int | None = None
    distribution: tuple[Outcome, ...] | None = None
    engine: str = "gates"

    def to_dict(self) -> dict[str, Any]:
        absent = ("shots", "distribution") if self.shots is None else ()
        return {key: value for key, value in super().to_dict().items() if key not in absent}


@dataclass(frozen=True)
class CallNode(Record):
    """The routines of one name and level under one caller, run forwards or backwards.

    `runs` and `t_count` are totals over the whole circuit, and `t_count` includes the children.
    """

    name: str
    level: str | None
    runs: int
    t_count: int
    children: tuple["CallNode", ...]
