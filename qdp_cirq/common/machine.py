"""A machine's physical qubits, and the surface code that runs on them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from numbers import Real
from types import MappingProxyType
from typing import Any

from qdp_cirq.common.errors import InputError

MIN_DISTANCE = 3
#: A distillation unit rejects 15 times this share of its runs, so little more is possible.
MAX_T_ERROR_RATE = 0.05

_TIME = "nanoseconds from 0.001 to 1e15"
_ACCEPTED = {
    "error_rate": (lambda x: 0 < x < 1, "a probability above 0, such as 1e-3"),
    "gate_time_ns": (lambda x: 1e-3 <= x <= 1e15, f"{_TIME}, such as 50"),
    "measurement_time_ns": (lambda x: 1e-3 <= x <= 1e15, f"{_TIME}, such as 100"),
    "t_error_rate": (
        lambda x: 0 < x <= MAX_T_ERROR_RATE,
        f"a probability above 0 and at most {MAX_T_ERROR_RATE}, for distillation to work",
    ),
    "threshold": (lambda x: 0 < x < 1, "a probability above 0 and below 1, such as 0.01"),
    "prefactor": (lambda x: 0 < x <= 1, "a number above 0 and at most 1, such as 0.03"),
    "qram_read_time_ns": (lambda x: x == 0 or 1e-3 <= x <= 1e15, f"0, or {_TIME}"),
    "toffoli_time_ns": (lambda x: 1e-3 <= x <= 1e15, f"{_TIME}, such as 1000"),
    "reaction_time_ns": (lambda x: 1e-3 <= x <= 1e15, f"{_TIME}, such as 10000"),
    "qram_cell_nm": (
        lambda x: x == 0 or 1e-3 <= x <= 1e12,
        "0, or nanometres from 0.001 to 1e12, such as 1000",
    ),
}
PARAMETERS = (*_ACCEPTED, "storage")
_OPTIONAL = ("t_error_rate", "qram_read_time_ns", "toffoli_time_ns", "reaction_time_ns")
_STORAGE = ("none", "yoked")
# The fit for yoked storage was made at this share of the threshold.
_YOKED_NOISE = Fraction(1, 10)


def checked(key: str, value: object) -> float | str:
    """The value of one parameter, judged without the others."""
    if key == "storage":
        if isinstance(value, str) and value in _STORAGE:
            return value
        raise InputError(f'storage must be "none" or "yoked", not {value!r}')
    accepts, wanted = _ACCEPTED[key]
    if isinstance(value, Real) and not isinstance(value, bool) and accepts(value):
        return float(value)
    hint = "; write a number, without quotes or units" if isinstance(value, str) else ""
    raise InputError(f"{key} must be {wanted}, not {value!r}{hint}")


def seconds(nanoseconds: float) -> Fraction:
    """Takes the decimal that the user wrote, so that products with huge counts stay exact."""
    return Fraction(str(nanoseconds)) / 10**9


def _nanoseconds(time: float) -> float:
    return float(Fraction(str(time)) * 10**9)


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """The keys of a hardware file; see docs/hardware.md."""

    name: str = "custom"
    error_rate: float
    gate_time_ns: float
    measurement_time_ns: float
    #: None means `error_rate`.
    t_error_rate: float | None = None
    # The surface code of Beverland et al., as in Qualtran's QECScheme.make_beverland_et_al.
    threshold: float = 0.01
    prefactor: float = 0.03
    #: None means a logical step for each level of a binary tree over the ideal QRAM's bits.
    qram_read_time_ns: float | None = None
    #: From a measurement to the choice that depends on it. None means lattice surgery's own pace.
    reaction_time_ns: float | None = None
    storage: str = "none"
    #: The edge of the cell that holds one bit of an ideal QRAM. With 0, signals take no time.
    qram_cell_nm: float = 0
    #: With its share of the measurements. None means what the code distance or the reaction gives.
    toffoli_time_ns: float | None = None

    def __post_init__(self) -> None:
        for key in PARAMETERS:
            value = getattr(self, key)
            if value is not None or key not in _OPTIONAL:
                object.__setattr__(self, key, checked(key, value))
        if self.error_rate >= self.threshold:
            raise InputError(
                f"error_rate {self.error_rate} is at or above the code's threshold of "
                f"{self.threshold}, where no code distance suppresses errors; use a lower rate"
            )
        if self.raw_t_error > MAX_T_ERROR_RATE:
            raise InputError(
                f"error_rate {self.error_rate} is too high for T states to be distilled; "
                f"set t_error_rate to at most {MAX_T_ERROR_RATE}"
            )
        if self.reaction_time_ns is not None and self.reaction_time_ns < self.measurement_time_ns:
            raise InputError(
                f"reaction_time_ns {self.reaction_time_ns:g} is below measurement_time_ns "
                f"{self.measurement_time_ns:g}, but a reaction includes a measurement; raise it"
            )
        if self.toffoli_time_ns is not None and (self.reaction_time_ns or self.storage != "none"):
            raise InputError(
                "toffoli_time_ns states all that a Toffoli takes, so it excludes reaction_time_ns "
                "and yoked storage; drop one"
            )
        noise = Fraction(str(self.error_rate)) / Fraction(str(self.threshold))
        if self.storage == "yoked" and noise > _YOKED_NOISE:
            raise InputError(
                f'storage "yoked" has no fit for an error_rate above a tenth of the threshold, and '
                f'{self.error_rate} is; lower it, or set storage = "none"'
            )

    def timed(self, toffoli_seconds: float | None, read_seconds: float | None) -> "Hardware":
        """With stated times in the place of all that would set them."""
        changes: dict[str, Any] = {}
        if toffoli_seconds is not None:
            changes |= {"reaction_time_ns": None, "storage": "none"}
            changes["toffoli_time_ns"] = _nanoseconds(toffoli_seconds)
        if read_seconds is not None:
            changes |= {"qram_read_time_ns": _nanoseconds(read_seconds), "qram_cell_nm": 0}
        return replace(self, **changes)

    @property
    def raw_t_error(self) -> float:
        return self.error_rate if self.t_error_rate is None else self.t_error_rate

    @cached_property
    def round_seconds(self) -> Fraction:
        """One round of syndrome extraction. A logical step at distance d is d rounds."""
        return 4 * seconds(self.gate_time_ns) + 2 * seconds(self.measurement_time_ns)

    @cached_property
    def _log_suppression(self) -> float:
        """How much the logarithm of the logical error falls when the distance grows by 2."""
        if 2 * self.error_rate > self.threshold:  # The logarithms below would cancel.
            return math.log1p((self.threshold - self.error_rate) / self.error_rate)
        return math.log(self.threshold) - math.log(self.error_rate)

    def log_tile_error(self, distance: int) -> float:
        """The natural logarithm of the probability that one tile fails in one logical step."""
        return math.log(self.prefactor) - (distance + 1) // 2 * self._log_suppression

    def distance_for(self, log_error: float) -> int:
        """The least odd distance whose `log_tile_error` is at most `log_error`."""
        half = math.ceil((math.log(self.prefactor) - log_error) / self._log_suppression)
        return max(MIN_DISTANCE, 2 * half - 1)


def tile_qubits(distance: int) -> int:
    return 2 * distance**2


# The gate-based qubits of Beverland et al.
_PLAIN = {
    name: Hardware(
        name=name,
        error_rate=error_rate,
        t_error_rate=t_error_rate,
        gate_time_ns=gate,
        measurement_time_ns=measurement,
    )
    for name, error_rate, t_error_rate, gate, measurement in (
        ("superconducting", 1e-3, None, 50, 100),
        ("superconducting-1e-4", 1e-4, None, 50, 100),
        ("trapped-ion", 1e-3, 1e-6, 100_000, 100_000),
        ("trapped-ion-1e-4", 1e-4, 1e-6, 100_000, 100_000),
    )
}
# The reaction time is that of Gidney, arXiv:2505.15917.
_YOKED = replace(
    _PLAIN["superconducting"], name="superconducting-yoked", reaction_time_ns=1e4, storage="yoked"
)
PRESETS: Mapping[str, Hardware] = MappingProxyType({**_PLAIN, _YOKED.name: _YOKED})
