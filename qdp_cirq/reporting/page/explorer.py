"""The blocks whose crossover, chart, plan and map follow the reader's settings.

Each is written as it stands at the report's own settings. What needs the script is hidden until
that runs.
"""

import html
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qdp_cirq.hardware.race import race_of
from qdp_cirq.reporting import answer
from qdp_cirq.reporting.charts import BLUE, GREEN, GREY, MARK_NOTE, RED, Chart, Dots, Series
from qdp_cirq.reporting.contests import CLEAR_LEAD, SCENARIOS
from qdp_cirq.reporting.document import Block, Figure, Figures, Link, PageTable, Text, as_markup
from qdp_cirq.reporting.page import controls, memory_map
from qdp_cirq.reporting.page.memory_map import MemoryMap
from qdp_cirq.reporting.page.subject import Subject
from qdp_cirq.reporting.standings import in_brief
from qdp_cirq.reporting.sweep import Sweep

_CHART = "Speed-up: classical over quantum time"
_FREE_ACCESS = "An ideal QRAM also gives free access into any table that is held in qubits."
_FRAME = """<section id="explorer" aria-label="The crossover, at any settings">
<p id="x-ignored" role="alert" hidden></p>
<p id="x-headline" role="status"><span id="x-before">{before}</span><strong id="crossover">\
{crossover}</strong><span id="x-after">{after}</span></p>
<div class="panels">
{first}
<div id="x-controls" class="scripted" hidden>
{controls}
<p class="actions"><button type="button" id="x-reset">Reset</button>{choice}</p>
</div>
{second}
<p id="x-note" class="whole">{note}</p>
<div id="x-plan" class="scripted" hidden>
<p class="caption"><label for="x-size">The plan at</label> <select id="x-size"></select></p>
<dl></dl>
</div>
<div {map_needs}><div id="x-map" class="drawing">{map}</div>
<details><summary>The map as a table</summary>
<p class="scope">In words of memory. With any other memory, the classical side wins.</p>
<div id="x-map-words">{map_words}</div></details></div>
<div id="x-commands" class="whole">
<p>The exact figures at these settings:</p>
<pre><code id="x-estimate">{estimate}</code></pre>
<pre><code id="x-search">{search}</code></pre>
</div>
</div>
<p class="scripted scope" hidden>Only this box follows the controls, and the address keeps their \
values. The rest of the page is for the report’s own settings.</p>
<script type="application/json" id="x-data">{data}</script>
</section>"""
_SCRIPTED = 'class="scripted" hidden'


def _embedded(data: Any) -> str:
    """JSON in ASCII, with nothing that could end its element or open a comment."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _frame(subjects: Sequence[Subject], beside: Sequence[Series], **parts: str) -> str:
    subject = subjects[0]
    found, own = subject.crossover(), subject.settings()
    before = "Crossover" + f" for {subject.name}" * (len(subjects) > 1) + ": "
    if found.n is not None:
        headline = f"{before}n = ", str(found.n), subject.mark
    elif found.outcome == "never":
        headline = before, "never", ""
    else:
        headline = before, "none", f" up to n = {found.counted_to}"
    estimate, search = subject.commands(found.n or subject.request.sizes[-1])
    texts = dict(zip(("before", "crossover", "after"), headline))
    data = {
        "own": own,
        "titles": {"chart": _CHART, "map": memory_map.TITLE},
        "shades": [shade._asdict() for shade in memory_map.SHADES],
        "clearLead": CLEAR_LEAD,
        "beside": [series._asdict() for series in beside if series.points],
        "subjects": [each.data() for each in subjects],
    }
    return _FRAME.format(
        **{name: as_markup(text) for name, text in texts.items()},
        **parts,
        note=as_markup(subject.terms),
        estimate=html.escape(estimate),
        search=html.escape(search),
        controls=controls.markup(own),
        data=_embedded(data),
    )


@dataclass(frozen=True)
class Explorer(Block):
    sweep: Sweep

    @cached_property
    def _subject(self) -> Subject:
        return Subject(self.sweep.request, self.sweep.grid, self.sweep.races)

    @cached_property
    def _map(self) -> MemoryMap:
        return MemoryMap(self._subject)

    @cached_property
    def _series(self) -> list[Series]:
        """The leading plan first."""
        sweep, request = self.sweep, self.sweep.request
        lead, paper = sweep.contests.lead, sweep.contests.paper
        crossovers = (sweep.crossover(contest).n for contest in (lead, paper) if contest)
        wanted = max([*request.sizes, *filter(None, crossovers)])
        top = max(sweep.races()) if sweep.crossover().n is None else max(200, wanted * 1.25)
        plan = answer.plan_name(request).split(" within")[0]
        series = [
            Series(label, colour, [(n, r.lead) for n, r in sweep.races(race).items() if n <= top])
            for label, colour, race in ((plan, BLUE, lead), ("the paper's plan", GREEN, paper))
            if race
        ]
        if request.instance is not None:
            own = sweep.at(None)
            series.append(Series(answer.OWN, RED, [(own.n, race_of(own).lead)]))
        return series

    def files(self) -> Sequence[Figure]:
        sizes = [n for series in self._series for n, _ in series.points]
        tie = Series("a tie", GREY, [(min(sizes), 0), (max(sizes), 0)], "6 4")
        crossing, mark = self.sweep.crossover().n, self._subject.mark
        chart = Chart(_CHART, [*self._series, tie], crossing=crossing, mark=mark)
        return [Figure("lead.svg", _CHART, chart.svg), self._map.figure]

    def html(self) -> str:
        chart, drawn_map = self.files()
        return _frame(
            [self._subject],
            self._series[1:],
            first=f'<div id="x-chart" class="drawing">{chart.svg}</div>',
            second="",
            choice="",
            map_needs='class="map"',
            map=drawn_map.svg,
            map_words=self._map.table.html(),
        )

    def markdown(self) -> str:
        return Figures(self.files()).markdown()


@dataclass(frozen=True)
class Comparison(Block):
    """Of reports with the same settings, each in a folder of its problem's name."""

    subjects: Sequence[Subject]
    #: The versions that counted their rows, if the running ones did not.
    made_with: str | None = None

    def files(self) -> Sequence[Figure]:
        rows = {
            each.name + each.mark: [each.crossover(c).n for c in each.contests.scenarios.values()]
            for each in self.subjects
        }
        kinds = [f"against {name}" for name in SCENARIOS]
        dots = Dots("The crossover of each problem", kinds, rows, self.made_with)
        return [Figure("crossovers.svg", dots.title, dots.svg)]

    def html(self) -> str:
        rows: list[Sequence[Text]] = [
            [Link(each.name, f"{each.name}/report.md"), in_brief(found) + mark]
            for each in self.subjects
            for found in [each.crossover()]
            for mark in [each.mark * (found.n is not None)]
        ]
        table = PageTable([["Problem", "Crossover"], *rows], words=(0, 1)).html()
        notes = [MARK_NOTE] * any(each.mark for each in self.subjects)
        notes += [_FREE_ACCESS] * any(each.request.model == "ideal" for each in self.subjects)
        table += "".join(f'<p class="scope">{note}</p>' for note in notes)
        options = "".join(f"<option>{as_markup(each.name)}</option>" for each in self.subjects)
        return _frame(
            self.subjects,
            [],
            first=f'<div id="x-table">{table}</div>',
            second=f'<div id="x-chart" class="drawing">{self.files()[0].svg}</div>',
            choice=f'<label>Problem <select id="x-problem">{options}</select></label>',
            map_needs=_SCRIPTED,
            map="",
            map_words=PageTable([memory_map.HEADINGS], words=(1, 2, 3)).html(),
        )

    def markdown(self) -> str:
        return self.files()[0].markdown()
