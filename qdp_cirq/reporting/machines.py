"""The other quantum machines that a report races."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from qdp_cirq.common.machine import PRESETS, Hardware, seconds
from qdp_cirq.common.options import DEFAULT_HARDWARE
from qdp_cirq.reporting.request import Request

YOKED = "superconducting-yoked"
#: This project's choice for a cell of an ideal QRAM, unless the hardware gives its own.
CELL_NM = 1000.0
#: Every search for a crossover counts this size, where light matters more than at the crossover.
LARGE_SIZE = 200


class Machine(NamedTuple):
    """A preset or the report's own hardware, and its `qram_cell_nm`."""

    name: str
    cell_nm: float

    def hardware(self, request: Request) -> Hardware:
        own: Hardware = request.options["hardware"]
        base = own if self.name == own_machine(request).name else PRESETS[self.name]
        if request.declared(request.model):
            # A stated time has taken the place of the device's, which no machine changes.
            base = base.timed(None, request.settings.get("read_seconds"))
        return replace(base, qram_cell_nm=self.cell_nm)


def own_machine(request: Request) -> Machine:
    own: Hardware = request.options["hardware"]
    # A changed preset keeps its name, and must not pass for the preset.
    changed = PRESETS.get(own.name, own) not in (own, replace(own, qram_cell_nm=0))
    return Machine(own.name + ", changed" * changed, own.qram_cell_nm)


def stated_times(request: Request) -> dict[str, Fraction]:
    """Those that take the place of the hardware's own, by what they time."""
    times, waits = {}, request.model == "ideal" or request.declared(request.model)
    if (toffoli := request.options["hardware"].toffoli_time_ns) is not None:
        times["a Toffoli"] = seconds(toffoli)
    if waits and "read_seconds" in request.settings:
        times["a read"] = Fraction(str(request.settings["read_seconds"]))
    return times


def reads_ideally(request: Request) -> bool:
    return request.model == "ideal" and request.algorithm == "paper"


def other_machines(request: Request) -> list[Machine]:
    """Each changes one thing: the hardware, or whether a read waits for light."""
    own = own_machine(request)
    others = [own._replace(name=name) for name in (DEFAULT_HARDWARE, YOKED) if name != own.name]
    if reads_ideally(request):
        others.append(own._replace(cell_nm=0.0 if own.cell_nm else CELL_NM))
    return others
