"""What a page holds of one problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from qdp_cirq.hardware.race import Race
from qdp_cirq.reporting.contests import Contest
from qdp_cirq.reporting.grid import Grid
from qdp_cirq.reporting.request import Request


@dataclass(frozen=True)
class Subject:
    request: Request
    grid: Grid
    #: The sizes that the report counted for a contest, as `Sweep.races` gives them.
    races: Callable[[Contest], Mapping[int, Race]]
