"""Who wins at each counted size and each memory, at a report's own speed and times.

This is the map of a page with no script. pricing.js finds the same for the reader's settings.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from qdp_cirq.common.wording import rounded
from qdp_cirq.hardware.race import log10
from qdp_cirq.reporting.charts import BLUE, Columns, Shade
from qdp_cirq.reporting.contests import CLEAR_LEAD
from qdp_cirq.reporting.document import Figure, PageTable
from qdp_cirq.reporting.grid import SizeRows
from qdp_cirq.reporting.page.subject import Subject

TITLE = "Who wins, by words of memory"
HEADINGS = ("n", "Quantum wins", "Tenfold", "Not counted")
_UNCOUNTED, _BEHIND, _AHEAD, _CLEAR = SHADES = (
    Shade("blank: not counted", "none", 0),
    Shade("classical wins", "#b5835a", 0.2),
    Shade("quantum wins", "#79bfe8", 1),
    Shade("quantum wins tenfold", BLUE, 1),
)


def _changes(subject: Subject, size: SizeRows) -> Iterator[tuple[int, Shade]]:
    """Each memory in which one more row fits, with the outcome there."""
    speed = Fraction(str(subject.request.speed))
    times = {plan: plan.seconds(speed) for plan in size.plans}
    cheapest = subject.request.plan == "cheapest"
    plans = sorted(times, key=lambda plan: (plan.toffolis * cheapest, times[plan]))
    for words in sorted({0, *(p.largest_table for p in plans), *(r.words for r in size.rivals)}):
        plan = next((plan for plan in plans if plan.largest_table <= words), None)
        steps = next((rival.steps for rival in size.rivals if rival.words <= words), None)
        if plan is None or steps is None:
            yield words, _UNCOUNTED
        elif steps / speed <= times[plan]:
            yield words, _UNCOUNTED if plan.beside_gap else _BEHIND
        else:
            yield words, _CLEAR if steps / speed > CLEAR_LEAD * times[plan] else _AHEAD


def _spans(changes: Sequence[tuple[int, Shade]], *shades: Shade) -> str:
    ends: list[str] = []
    for words, shade in changes:
        if (shade in shades) != (len(ends) % 2 == 1):
            ends.append(rounded(words))
    spans = [" to ".join(ends[at : at + 2]) for at in range(0, len(ends), 2)]
    return ", ".join(spans) + " or more" * (len(ends) % 2) or "none"


class MemoryMap:
    def __init__(self, subject: Subject) -> None:
        self._changes = {size.n: list(_changes(subject, size)) for size in subject.grid}

    @property
    def figure(self) -> Figure:
        columns = {
            n: [
                (log10(max(1, next(run)[0])), shade)
                for shade, run in groupby(changes, lambda change: change[1])
            ]
            for n, changes in self._changes.items()
        }
        top = max([10, *(changes[-1][0] for changes in self._changes.values())])
        return Figure("map.svg", TITLE, Columns(TITLE, SHADES[::-1], columns, log10(top)).svg)

    @property
    def table(self) -> PageTable:
        kinds = (_AHEAD, _CLEAR), (_CLEAR,), (_UNCOUNTED,)
        rows = [
            [str(n), *(_spans(changes, *shades) for shades in kinds)]
            for n, changes in self._changes.items()
        ]
        return PageTable([HEADINGS, *rows], words=(1, 2, 3))
