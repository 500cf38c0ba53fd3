"""The blocks whose crossover, chart and plan follow the reader's settings."""

from collections.abc import Sequence
from dataclasses import dataclass

from qdp_cirq.reporting.charts import BLUE, Chart, Series
from qdp_cirq.reporting.contests import Contests
from qdp_cirq.reporting.document import Block, Figure
from qdp_cirq.reporting.page.subject import Subject
from qdp_cirq.reporting.sweep import Sweep


@dataclass(frozen=True)
class Explorer(Block):
    sweep: Sweep

    def html(self) -> str:
        return self.files()[0].svg

    def markdown(self) -> str:
        return self.files()[0].markdown()

    def files(self) -> Sequence[Figure]:
        leads = [(n, race.lead) for n, race in self.sweep.races().items()]
        chart = Chart("Speed-up", [Series("speed-up", BLUE, leads)])
        return [Figure("lead.svg", chart.title, chart.svg)]


@dataclass(frozen=True)
class Comparison(Block):
    subjects: Sequence[Subject]

    def html(self) -> str:
        return self.files()[0].svg

    def markdown(self) -> str:
        return self.files()[0].markdown()

    def files(self) -> Sequence[Figure]:
        series = [
            Series(each.request.problem.name, BLUE, [(n, race.lead) for n, race in races.items()])
            for each in self.subjects
            for races in [each.races(Contests.of(each.request).lead)]
        ]
        chart = Chart("Speed-up", series)
        return [Figure("crossovers.svg", chart.title, chart.svg)]
