"""The page in a real browser, from a few small sizes of the TSP against a slow computer."""

import json
import re
import shlex
import shutil
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from itertools import count

import pytest

import qdp_cirq
from qdp_cirq.cli import main
from qdp_cirq.common.options import flag
from qdp_cirq.common.results import CallNode, Rival
from qdp_cirq.common.versions import versions
from qdp_cirq.hardware.race import Race
from qdp_cirq.planning.estimate import estimate_job
from qdp_cirq.reporting.contests import Contests
from qdp_cirq.reporting.depths import size_rows
from qdp_cirq.reporting.document import Contents, Heading, Section, figures_in, to_html
from qdp_cirq.reporting.grid import PlanRow, SizeRows, priced
from qdp_cirq.reporting.page.controls import CONTROLS
from qdp_cirq.reporting.page.explorer import Comparison, Explorer
from qdp_cirq.reporting.page.hierarchy import Hierarchy
from qdp_cirq.reporting.page.subject import Subject
from qdp_cirq.reporting.request import make_request
from qdp_cirq.reporting.sweep import Sweep

HOSTILE = "</script><!-- <script>alert(1)</script> {0} '$x' \u2028"
SIZES, SPEED = (15, 20, 25, 30, 35, 40), 1000
LEAF = CallNode(HOSTILE, "level 2", 7, 10**399, ())
TREE = CallNode("all", None, 1, 4 * 10**399, (replace(LEAF, name="part", children=(LEAF,)),))


def request_for(problem="tsp", **options):
    return make_request(problem, None, "out", SIZES, SPEED, options)


@pytest.fixture(scope="module")
def sweep():
    request = request_for(weight_bits=4)
    contests = Contests.of(request)
    # This search is so coarse that the rows alone would give another crossover.
    points = [contests.lead.point(n) for n in (15, 37)] + [contests.paper.point(20)]
    estimates = {p: estimate_job(request.job(p.n, p.model, plan=p.plan)) for p in points}
    return Sweep(request, estimates, None, tuple(size_rows(request.job(n, "ideal")) for n in SIZES))


@pytest.fixture(scope="module")
def blocks(sweep):
    sections = [Section("gates", "Gates", [Hierarchy(HOSTILE, TREE)])]
    return [Heading(HOSTILE, 1), Explorer(sweep), Contents(sections), *sections]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture
def show(browser, tmp_path):
    """Opens blocks as a page, which must then ask for nothing, log nothing and raise nothing."""
    events, numbers = [], count()

    def opened(blocks, fragment="", width=1280, script=True):
        path = tmp_path / f"{next(numbers)}.html"
        path.write_text(to_html(HOSTILE, blocks), encoding="utf-8")
        size = {"width": width, "height": 800}
        page = browser.new_page(viewport=size, offline=True, java_script_enabled=script)
        pages.callback(page.close)
        page.set_default_timeout(10_000)
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, lambda event: events.append(event))
        page.on("request", lambda sent: sent.url == path.as_uri() or events.append(sent.url))
        page.goto(path.as_uri() + fragment)
        return page

    with ExitStack() as pages:
        yield opened
    assert events == []


def go(page, fragment):
    page.evaluate(
        """fragment => new Promise(done => {
            addEventListener("hashchange", () => done(), {once: true});
            location.hash = fragment;
        })""",
        fragment,
    )


def headline(page):
    return page.inner_text("#x-headline")


def subject_of(plans, problem="kemeny", **options):
    """From each size's plans as (Toffolis, table, beside a gap). Its rival takes 1,000 seconds."""
    grid = tuple(
        SizeRows(
            n,
            tuple(PlanRow("split", 1, 1, t, 0, 0, words, 5, 1, 0, gap) for t, words, gap in rows),
            (Rival("the rival", 1000 * SPEED, 100),),
        )
        for n, rows in plans.items()
    )
    request = request_for(problem, **options)
    own = priced(grid, Fraction(SPEED), None)
    return Subject(request, grid, lambda c: own if c.memory is None else {})


def test_the_speed_up_is_that_of_the_command_shown(show, blocks, capsys):
    page = show(blocks)
    for fragment in (
        "classical_speed=3000",
        "read_seconds=1e-2&toffoli_seconds=1e-6",
        "classical_speed=1e4&read_seconds=0&toffoli_seconds=2.5e-8",
        "memory=2^22",
        "n=20",
    ):
        go(page, fragment)
        words = shlex.split(page.inner_text("#x-estimate"))
        for name, value in (part.split("=") for part in fragment.split("&")):
            given = words[words.index("-n" if name == "n" else flag(name)) + 1]
            assert given == value or float(given) == float(value)
        assert main([*words[1:], "--json"]) == 0
        exact = json.loads(capsys.readouterr().out)
        shown = float(page.inner_text("#x-speedup").replace(",", ""))
        assert shown == pytest.approx(exact["race"]["speedup"], rel=0.1)
        assert exact["classical"]["best"] in page.inner_text("#x-plan dl")
        assert shlex.split(page.inner_text("#x-search")) == ["qdp", "crossover", *words[2:-2]]


def test_a_crossover_is_exact_only_where_the_report_searched(show, blocks, sweep):
    assert sweep.crossover().n == 37
    page = show(blocks)
    assert (headline(page), page.inner_text("#crossover")) == ("Crossover: n = 37 ‡", "37")
    go(page, "classical_speed=1000.0")
    assert headline(page) == "Crossover: n = 37 ‡"
    go(page, "classical_speed=3000")
    n = int(page.inner_text("#crossover"))
    assert headline(page) == f"Crossover: about n = {n} ‡"
    options = {"weight_bits": 4, "plan": "fastest", "classical_speed": 3000}
    below, above = (qdp_cirq.estimate("tsp", n=n + k, **options).race.speedup for k in (-2, 1))
    assert below < 1 < above
    go(page, "classical_speed=1e18&toffoli_seconds=1")
    assert (headline(page), page.inner_text("#crossover")) == (
        "Crossover: none up to n = 40",
        "none",
    )


def test_the_controls_work_by_keyboard_and_keep_the_address(show, blocks):
    page = show(blocks)
    chart = page.inner_html("#x-chart")
    page.keyboard.press("Tab")
    page.keyboard.type("1e-6")
    assert page.url.endswith("#toffoli_seconds=1e-6") and page.inner_html("#x-chart") != chart
    for key in ("Tab", "ArrowRight"):
        page.keyboard.press(key)
    assert page.get_by_role("textbox", name="Time of a Toffoli").input_value() == "1.8e-6"
    page.get_by_label("no limit").press("Space")
    assert page.url.endswith("#toffoli_seconds=1.8e-6&memory=1e15")
    shared = headline(page), page.inner_text("#x-plan dl")
    page.reload()
    assert (headline(page), page.inner_text("#x-plan dl")) == shared
    page.get_by_role("link", name="Gates").press("Enter")
    page.wait_for_url("**/*#toffoli_seconds=1.8e-6&memory=1e15&gates")
    assert page.is_visible(".tree") and headline(page) == shared[0]
    page.get_by_label("the hardware’s own").first.press("Space")
    assert page.url.endswith("#memory=1e15")
    page.get_by_role("button", name="Reset").press("Enter")
    assert "#" not in page.url and page.inner_html("#x-chart") == chart


def test_bad_values_are_named_and_not_used(show, blocks):
    bad = ["classical_speed=0x10", "memory=1.5", "read_seconds=-1", "n=11", "speed=3", "%", "<b>"]
    page = show(blocks, "#" + "&".join([*bad, "gates"]))
    assert all(f"“{part}”" in page.inner_text("#x-ignored") for part in bad)
    assert headline(page) == "Crossover: n = 37 ‡" and page.is_visible(".tree")
    go(page, "classical_speed=1e+2&classical_speed=5")
    assert (
        "twice" in page.inner_text("#x-ignored") and page.input_value("#x-classical_speed") == "100"
    )
    page.fill("#x-classical_speed", "fast")
    assert "Not used" in page.inner_text("#x-classical_speed-hint")
    assert "--classical-speed 100 " in page.inner_text("#x-estimate")


@pytest.mark.parametrize("name", ["toffoli_seconds", "read_seconds", "classical_speed"])
def test_a_control_has_the_range_of_its_option(name):
    least, most = float(CONTROLS[name].least), float(CONTROLS[name].most)
    for inside, outside in (least, least * 0.99), (most, most * 1.01):
        options = {"hardware": "superconducting", "n": 4}
        assert qdp_cirq.estimate("tsp", **options, **{name: inside}).race
        with pytest.raises(qdp_cirq.QdpError, match=flag(name)):
            qdp_cirq.estimate("tsp", **options, **{name: outside})


def test_without_script_it_is_a_static_page_with_the_same_map(show, blocks, sweep):
    static, live = show(blocks, "#gates", 360, script=False), show(blocks, width=360)
    assert headline(static) == headline(live) and static.is_visible(".tree")
    assert static.locator("#explorer svg:visible").count() == 2
    assert static.locator(":is(input, select, button):visible").count() == 0
    assert static.inner_text("#x-search") == live.inner_text("#x-search")
    tables = [page.locator("#x-map-words td").all_text_contents() for page in (static, live)]
    assert tables[0] == tables[1] and any(" to " in cell for cell in tables[0][1::4])
    for figure in figures_in(blocks[:2]):
        assert str(versions()) in figure.svg
    assert static.inner_text("footer") == str(versions())


@pytest.mark.parametrize("width", [1280, 360])
def test_everything_fits_the_screen(show, blocks, width):
    page = show(blocks, "#memory=1e7&gates", width)
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert not page.evaluate("""[...document.querySelectorAll('svg text')].filter(text => {
        const a = text.getBoundingClientRect(), b = text.closest('svg').getBoundingClientRect();
        return a.left < b.left - 1 || a.right > b.right || a.top < b.top || a.bottom > b.bottom;
    }).map(text => text.textContent)""")


def test_the_hierarchy_opens_level_by_level(show, blocks):
    page = show(blocks, "#gates")
    assert page.locator(".share:visible").all_inner_texts() == ["100.0%", "25.0%"]
    page.locator(".tree summary").last.press("Enter")
    assert page.locator(".share:visible").count() == 3
    assert HOSTILE[:-2] in page.locator(".part").last.inner_text()


def test_names_stay_text_and_a_declared_qram_says_so(show, tmp_path):
    hardware = tmp_path / f"x{HOSTILE}.toml"
    hardware.parent.mkdir(parents=True)
    hardware.write_text('preset = "superconducting"')
    device = qdp_cirq.QramDevice(HOSTILE[:-2], toffolis=lambda entries, bits: bits)
    subject = subject_of({10: [(1, 1, False)]}, qram=device, hardware=hardware)
    for script in True, False:
        page = show([Heading(HOSTILE, 1), Comparison([subject])], script=script)
        assert page.inner_text("h1") == HOSTILE[:-2] and page.locator("script").count() == 2
        assert f"the declared QRAM “{HOSTILE[:-2]}”" in page.inner_text("#x-note")
        assert str(hardware) in shlex.split(page.text_content("#x-estimate"))


def test_it_claims_only_what_the_rows_show(show):
    far, win, lose = 10**400, (100, 0, False), (10_000, 0, False)
    subjects = [
        subject_of({10: [lose], 20: [win], 30: [lose], 40: [win]}),
        subject_of({10: [win], 20: [lose]}, "tsp"),
        subject_of({10: [lose], 20: [(10_000, 0, True)], 30: [(100, 0, True)]}, "treewidth"),
        subject_of({10: [(far, 0, False), (100, 2**60 + 1, False), (10, far, False)]}, "cutwidth"),
        subject_of({10: [(1, 2**70, False), lose]}, "crossings"),
    ]
    page = show([Comparison(subjects)], "#toffoli_seconds=1", 360)
    assert page.locator("#x-table tr + tr td:nth-child(2)").all_inner_texts()[:3] == [
        "about n = 35",
        "none up to n = 20",
        "by about n = 25 ‡",
    ]
    assert "comes and goes: there is one at n\xa0=\xa020," in page.inner_text("#x-note")
    assert "No effect" in page.inner_text("#x-read_seconds-hint")
    page.select_option("#x-problem", "treewidth")
    assert page.url.endswith("#toffoli_seconds=1&problem=treewidth")
    assert page.inner_text("#x-estimate").startswith("qdp estimate treewidth")
    assert page.inner_text("#x-speedup") == "at least 10.0"
    assert "Not settled at n\xa0=\xa020" in page.inner_text("#x-note")
    assert page.locator("#x-map-words tr").nth(2).text_content() == "20nonenone0 or more"
    for settings, speed_up in [
        ("problem=cutwidth", "100"),
        ("problem=cutwidth&memory=1e300", "10.0"),
        ("problem=cutwidth&memory=2^60", "1.00e-397"),
        ("problem=crossings&memory=2^70", "1,000"),
    ]:
        go(page, settings)
        assert page.inner_text("#x-speedup") == speed_up
    go(page, "memory=99")
    assert not re.search(r"\d", page.inner_text("#crossover")) and "not counted" in headline(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_searched_memory_outranks_the_rows_and_a_reports_limit_can_be_lifted(show):
    subject = subject_of({10: [(10_000, 0, False)], 20: [(100, 0, False)]}, memory=10**12)
    lost = {20: Race(Fraction(1), Fraction(10)), 400: Race(Fraction(2), Fraction(1))}
    page = show([Comparison([replace(subject, races=lambda contest: lost)])])
    assert headline(page) == "Crossover: none up to n = 400"
    page.get_by_label("no limit").check()
    assert page.url.endswith("#memory=none") and headline(page) == "Crossover: about n = 15"
    assert "--memory" not in page.inner_text("#x-commands")
