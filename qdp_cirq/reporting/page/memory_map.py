"""Who wins at each counted size and each memory, at a report's own speed and times.

This is the map of a page with no script. pricing.js finds the same for the reader's settings.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from qdp_cirq.common.wording import rounded
from qdp_cirq.hardware.race import log10
from qdp_cirq.reporting.charts import BLUE, Columns, Shade
from qdp_cirq.reporting.contests import CLEAR_LEAD
from qdp_cirq.reporting.document import Figure, PageTable
from qdp_cirq.reporting.grid import PlanRow, SizeRows
from qdp_cirq.reporting.page.subject import Subject

TITLE = "Who wins, by words of memory on each side"
HEADINGS = ("n", "Words with which quantum wins", "Tenfold")
#: By rising lead.
SHADES = (
    Shade("classical wins", "#b5835a", 0.2),
    Shade("quantum wins", "#79bfe8", 1),
    Shade("quantum wins tenfold", BLUE, 1),
)


def _changes(subject: Subject, size: SizeRows) -> Iterator[tuple[int, int]]:
    """Each memory in which one more row fits, with the place in `SHADES` of the outcome there."""
    speed = Fraction(str(subject.request.speed))

    def seconds(plan: PlanRow) -> Fraction:
        waits = plan.reads * Fraction(plan.read_seconds) + plan.precompute_steps / speed
        return plan.toffolis * Fraction(plan.toffoli_seconds) + waits

    times = {plan: seconds(plan) for plan in size.plans}
    cheapest = subject.request.plan == "cheapest"
    plans = sorted(times, key=lambda plan: (plan.toffolis * cheapest, times[plan]))
    for words in sorted({*(p.largest_table for p in plans), *(r.words for r in size.rivals)}):
        quantum = next((times[plan] for plan in plans if plan.largest_table <= words), None)
        steps = min((rival.steps for rival in size.rivals if rival.words <= words), default=None)
        if quantum is not None and steps is not None:
            yield words, (steps / speed > quantum) + (steps / speed > CLEAR_LEAD * quantum)


class MemoryMap:
    def __init__(self, subject: Subject) -> None:
        self._changes = {size.n: list(_changes(subject, size)) for size in subject.grid}

    @property
    def figure(self) -> Figure:
        columns = {
            n: [
                (log10(max(1, next(run)[0])), SHADES[shade])
                for shade, run in groupby(changes, lambda change: change[1])
            ]
            for n, changes in self._changes.items()
        }
        top = max([10, *(words for changes in self._changes.values() for words, _ in changes)])
        return Figure("map.svg", TITLE, Columns(TITLE, SHADES, columns, log10(top)).svg)

    @property
    def table(self) -> PageTable:
        rows = [[str(n), self._spans(n, 1), self._spans(n, 2)] for n in self._changes]
        return PageTable([HEADINGS, *rows], words=(1, 2))

    def _spans(self, n: int, shade: int) -> str:
        ends: list[str] = []
        for words, found in self._changes[n]:
            if (found >= shade) != (len(ends) % 2 == 1):
                ends.append(rounded(words))
        spans = [" to ".join(ends[at : at + 2]) for at in range(0, len(ends), 2)]
        return ", ".join(spans) + " or more" * (len(ends) % 2) or "none"
