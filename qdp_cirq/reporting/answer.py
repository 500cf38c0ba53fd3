"""The sentences that open a report, and those that state a crossover."""

from decimal import Decimal

from qdp_cirq.common import wording
from qdp_cirq.common.facts import Faster
from qdp_cirq.common.options import QRAM_MODELS
from qdp_cirq.common.results import Estimate
from qdp_cirq.common.wording import duration
from qdp_cirq.hardware.race import Race, race_of
from qdp_cirq.reporting import headline
from qdp_cirq.reporting.crossover import Crossover
from qdp_cirq.reporting.machines import reads_ideally, stated_times
from qdp_cirq.reporting.request import Request
from qdp_cirq.reporting.standings import Standings, access_note, some_sizes
from qdp_cirq.reporting.sweep import Sweep

PRACTICE = (
    "The classical side is the quickest exact program that this project counts. Practical solvers "
    "beat it by far on typical instances."
)
INDEX_TABLES = (
    "In brackets is the same plan's T-count without index tables, which move subset arithmetic "
    "into the QRAM."
)
NO_IDEAL_QRAM = "No ideal QRAM is known."
OWN = "this instance"


def ratio(race: Race) -> str:
    """The classical time over the quantum time, with enough figures to tell it from 1."""
    exact = race.classical / race.quantum
    number = Decimal(exact.numerator) / exact.denominator
    if number >= 100:
        return wording.rounded(number)
    figures = max(3, 1 - (number - 1).adjusted()) if number != 1 else 1
    return f"{number:.{figures}g}"


def physical_qubits(estimate: Estimate) -> str:
    assert estimate.physical is not None
    return wording.rounded(estimate.physical.physical_qubits)


def model_label(request: Request, model: str) -> str:
    return model + " (declared)" * request.declared(model)


def with_model(request: Request) -> str:
    if request.declared(request.model):
        return f"the declared QRAM “{request.model}”"
    if request.model not in QRAM_MODELS:
        return f"the QRAM model “{request.model}”"
    return "an ideal QRAM" if request.model == "ideal" else f"{request.model} circuits for QRAM"


def memory(request: Request) -> str:
    """What the leading circuit reads its tables with."""
    return with_model(request) if request.algorithm == "paper" else "no QRAM"


def growth(crossover: Crossover) -> str:
    if crossover.growth_from == crossover.counted_to:
        return "the options allow no other size that was tried"
    return (
        f"from n = {crossover.growth_from} to {crossover.counted_to}, each step in n multiplies "
        f"its time by {crossover.quantum_growth:.2f} and the classical time by "
        f"{crossover.classical_growth:.2f}"
    )


def plan_name(request: Request) -> str:
    if request.algorithm != "paper":
        return f"the algorithm “{request.algorithm}”"
    if request.plan == "paper":
        return "the paper's plan"
    limit = request.options.get("max_table")
    within = "" if limit is None else f" within a table of {wording.count(limit)} words"
    return f"the {request.plan} plan{within}"


def setting(request: Request) -> str:
    """Opens a sentence on the leading race."""
    start = f"With {memory(request)} and {plan_name(request)}"
    if request.memory is None:
        return start
    return f"{start}, and {wording.count(request.memory)} words of memory on each side"


def hardware(request: Request) -> str:
    """Its name alone would pass for the preset's own pace."""
    times = stated_times(request).items()
    stated = " and ".join(f"{wording.short_time(time)} for {what}" for what, time in times)
    name = f"“{request.options['hardware'].name}”"
    return f"{name}, with a stated time of {stated}" if stated else name


def subject(request: Request) -> str:
    """What is examined closely."""
    return OWN if request.focus is None else f"n = {request.focus}"


def case(sweep: Sweep) -> str:
    """What a size stands for."""
    cases = {n: sweep.at(n).case or "the problem's own data for that size" for n in sweep.races()}
    n = sweep.request.sizes[-1]
    if len(set(cases.values())) == 1:
        return f"Each size is priced as: {cases[n]}."
    return f"Each size has its own case, and n = {n} is priced as: {cases[n]}."


def needs(request: Request, estimate: Estimate) -> str:
    qram, qubits = estimate.qram, f"{physical_qubits(estimate)} physical qubits"
    declared = request.declared(request.model)
    options = request.job(request.focus, request.model).options
    free = options.model.free_reads and not declared
    if not qram.reads:
        text = f"It needs {qubits}, and reads no table."
    elif not qram.entries:
        text = f"It needs {qubits}."
    else:
        width = "one bit" if qram.word_bits == 1 else f"up to {qram.word_bits} bits"
        if qram.widest_word_bits > qram.word_bits:
            width += f" ({qram.widest_word_bits} bits in its index tables)"
        table = f"a table of {wording.count(qram.entries)} words of {width}"
        text = f"It needs {table}, and {qubits}{' besides the QRAM that holds it' * free}."
    if declared and qram.reads:
        text += " The QRAM's share of these figures is declared, with no circuit behind it."
        if estimate.success_probability < 1 - options.error:
            text += " Its errors pass the budget there, so the answer cannot be trusted."
    if free and qram.writable_reads:
        text += " It assumes free random access into tables held in qubits."
    return text


def precomputed_share(estimate: Estimate) -> str:
    assert estimate.race is not None
    return wording.share(*estimate.race.precompute_share.as_integer_ratio())


def against_bare(faster: Faster, crossover: Crossover) -> str:
    """For a bound that the quantum time does not outgrow."""
    start = f"{faster.sentence} Against {faster.base}ⁿ steps with no other factor,"
    if crossover.n is None:
        return f"{start} there is no crossover up to n = {crossover.counted_to}."
    return f"{start} the crossover is at about n = {crossover.n}."


def _no_crossover(sweep: Sweep) -> str:
    found = sweep.crossover()
    # Against a slow enough computer it can win early and lose later.
    early = Standings.of(sweep).ahead_before(sweep.contests.lead)
    overtake = "take a lasting lead over" if early else "overtake"
    claim = f"does not {overtake} the classical one up to n = {found.counted_to}"
    if found.outcome == "never":
        claim = f"will never {overtake} the classical one"
    last = sweep.at(found.counted_to)
    return (
        f"{claim}: {growth(found)}."
        + (f" It is ahead at {some_sizes(early)}, and falls behind later." if early else "")
        + f" At n = {last.n} the classical program is: {last.classical.best}."
        + f" The case there is: {last.case}." * bool(last.case)
    )


def _overtakes(sweep: Sweep, n: int) -> str:
    found, request, race = sweep.crossover(), sweep.request, sweep.races()[n]
    size = f"n = {n}{request.facts.mark(request.algorithm)}"
    claim = f"is ahead of the classical one at every size counted, from {size}"
    if found.behind_at is not None:
        claim = f"overtakes the classical one at {size} and stays ahead"
        claim += f" at the sizes counted, up to {found.counted_to}"
    return (
        f"{claim}. There it takes {duration(race.quantum)}, against {duration(race.classical)}. "
        + needs(request, sweep.at(n))
    )


def _on_the_instance(sweep: Sweep) -> str:
    estimate = sweep.at(None)
    race = race_of(estimate)
    return (
        f"For this instance, with n = {estimate.n}, the {'quantum' if race.ahead else 'classical'} "
        f"computer wins. With {memory(sweep.request)}, the quantum run takes "
        f"{duration(race.quantum)}, with {wording.count(estimate.t_count)} T gates on "
        f"{physical_qubits(estimate)} physical qubits. The classical one takes "
        f"{duration(race.classical)}. It was read as {estimate.read_as}."
    )


def _faster(sweep: Sweep) -> str:
    request, bare = sweep.request, sweep.contests.bare
    if bare is None or bare.faster is None:
        return ""
    if bare.outgrown:
        return request.facts.footnote(request.algorithm)
    text = against_bare(bare.faster, sweep.crossover(bare))
    return text + " That bound is not held to --memory." * (request.memory is not None)


def _terms(sweep: Sweep) -> str:
    request = sweep.request
    sentences = [
        case(sweep),
        f"The search stops at n = {request.most}, the largest of --sizes."
        * request.problem.holds_data,
        f"The quantum hardware is {hardware(request)}.",
        NO_IDEAL_QRAM * reads_ideally(request),
        f"The classical computer takes {wording.speed(request.speed)}, and also does the quantum "
        "run's precomputation.",
        PRACTICE,
    ]
    return " ".join(filter(None, sentences))


def verdict(sweep: Sweep) -> list[str]:
    """Paragraphs: who wins, and on what terms."""
    request, n = sweep.request, sweep.crossover().n
    sentences = [
        f"{setting(request)}, the quantum run",
        _no_crossover(sweep) if n is None else _overtakes(sweep, n),
        headline.COMES_AND_GOES * (request.memory is not None),
        headline.bottom_line(Standings.of(sweep)),
    ]
    found = [" ".join(filter(None, sentences))]
    if request.instance is not None:
        found = [_on_the_instance(sweep), f"At other sizes, w{found[0][1:]}"]
    return [*found, *filter(None, [_faster(sweep)]), _terms(sweep)]


def opening(sweep: Sweep) -> list[str]:
    """The verdict and then the headline, for a reader who has no page."""
    standings = Standings.of(sweep)
    figures = headline.figures(standings)
    listed = " ".join(f"{label}: {text}." for label, text in figures.items())
    return [*verdict(sweep), listed, *access_note(figures.values()), *headline.meaning(standings)]
