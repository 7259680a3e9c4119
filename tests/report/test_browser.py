"""The report in headless Chromium, opened from a file with the network off."""

import shutil
from contextlib import contextmanager

import pytest

import capopt
from capopt.results.batch import Batch, GateCheck, SummaryRow
from tests.report import cases

sync_api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
expect = sync_api.expect

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    CHROMIUM is None, reason="no chromium on PATH; install it to test the report in a browser"
)


@pytest.fixture(scope="module")
def browser():
    with sync_api.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=CHROMIUM)
        yield chromium
        chromium.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Fails the test if the page logs an error, opens a dialog or asks for anything."""

    @contextmanager
    def open_report(answer, **options):
        path = tmp_path / "report.html"
        capopt.save(answer, path)
        size = {"width": 900, "height": 1000}
        with browser.new_context(offline=True, viewport=size, **options) as context:
            page, complaints, requests = context.new_page(), [], []
            page.on("console", lambda message: complaints.append(message.text))
            page.on("pageerror", lambda error: complaints.append(str(error)))
            page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
            page.on("request", lambda request: requests.append(request.url))
            page.goto(path.as_uri())
            yield page
            assert complaints == []
            assert requests == [path.as_uri()]

    return open_report


def trains(page):
    return page.locator(".live .train path")


def ticks(page):
    """The time axis's labels, once the page has drawn its next frame."""
    page.evaluate("new Promise(requestAnimationFrame)")
    return sorted(page.locator(".live .role-axis-label text").all_text_contents())


def point_at_the_overtake(page, rank=1):
    """The second ring is the listed slow train's, which stands to the left of it."""
    ring = page.locator(".live .overtakes_marks path").nth(rank)
    ring.scroll_into_view_if_needed()
    box = ring.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_pointing_at_a_train_shows_its_times(opened):
    with opened(cases.overtaking()) as page:
        x, y = point_at_the_overtake(page)
        tip = page.get_by_role("tooltip")
        page.mouse.move(x - 30, y)
        expect(tip.locator("strong")).to_have_text("slow-1")
        expect(tip.locator(".here td")).to_have_text(["B", "00:10:00", "00:16:00"])
        page.mouse.move(5, 5)
        expect(tip).to_be_hidden()


def test_under_clock_rules_a_train_shows_its_clock_times(opened):
    with opened(cases.peak()) as page:
        band = page.locator(".live .slower_marks line").last
        band.wait_for(state="attached")
        band.evaluate("line => line.scrollIntoView({block: 'center'})")
        box = band.bounding_box()
        page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + 0.4 * box["height"])
        tip = page.get_by_role("tooltip")
        expect(tip).to_contain_text("Class freight, added")
        expect(tip.locator(".here td")).to_have_text(["B", "", "07:50:00"])


def test_the_diagram_zooms_moves_and_resets(opened):
    with opened(cases.overtaking()) as page:
        x, y = point_at_the_overtake(page)
        opening = [f"0:{minute:02}" for minute in range(0, 36, 5)]
        assert ticks(page) == opening
        page.get_by_role("button", name="Zoom in").click()
        assert ticks(page) == [f"0:{minute:02}" for minute in range(10, 27, 2)]
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 500, y, steps=3)
        page.mouse.up()
        assert ticks(page)[0] == "0:00"
        page.get_by_role("button", name="Reset").click()
        assert ticks(page) == opening

        page.mouse.move(x, y)
        page.keyboard.down("Control")
        page.mouse.wheel(0, -100)
        expect(page.locator(".live .role-axis-label").get_by_text("0:00")).to_have_count(0)
        # The overtake under the pointer stays there, and the one before it has left the view.
        assert point_at_the_overtake(page, 0) == pytest.approx((x, y), abs=2)


def test_a_class_and_the_chain_can_be_hidden(opened):
    with opened(cases.overtaking()) as page:
        x, y = point_at_the_overtake(page)
        slow = page.locator('.live .train path[stroke="#d55e00"]')
        both, slow_ones = trains(page).count(), slow.count()
        assert 0 < slow_ones < both
        page.get_by_label("slow", exact=True).uncheck()
        expect(slow).to_have_count(0)
        expect(trains(page)).to_have_count(both - slow_ones)
        page.mouse.move(x - 60, y)
        expect(page.get_by_role("tooltip")).to_be_hidden()
        page.get_by_label("slow", exact=True).check()
        expect(trains(page)).to_have_count(both)

        expect(page.locator(".live .chain_marks line")).not_to_have_count(0)
        page.get_by_role("checkbox", name="binding chain").uncheck()
        expect(page.locator(".live .chain_marks line")).to_have_count(0)


def test_names_that_look_like_markup_are_shown_as_typed(opened):
    result = cases.hostile()
    with opened(result) as page:
        x, y = point_at_the_overtake(page)
        page.mouse.move(x - 30, y)
        expect(page.get_by_role("tooltip")).to_contain_text("<img src=x onerror=alert(1)>")
        expect(page.locator("h1")).to_contain_text(result.instance.name)
        expect(page.get_by_role("checkbox", name=cases.SCRIPT)).to_be_visible()
        expect(page.locator(".live .plot")).to_contain_text(cases.SCRIPT)
        expect(page.locator("b, i, img")).to_have_count(0)


def test_the_diagram_shows_without_scripts_and_prints_without_its_controls(opened):
    with opened(cases.single_track(), java_script_enabled=False) as page:
        expect(page.locator(".diagram .plot > svg")).to_be_visible()
        expect(page.locator(".controls")).to_be_hidden()
    with opened(cases.single_track()) as page:
        expect(page.locator(".controls")).to_be_visible()
        page.emulate_media(media="print")
        expect(page.locator(".controls")).to_be_hidden()
        expect(page.locator(".live .plot > svg")).to_be_visible()


def test_a_batch_opens_on_its_regressions_and_sorts_by_number(opened):
    findings = [
        GateCheck(
            name, SummaryRow(name, "optimal", cycle_s), SummaryRow(name, "optimal", 600), verdict
        )
        for name, cycle_s, verdict in (
            ("a", 540, "improved"),
            ("b", 600, "same"),
            ("c", 60_000, "worse"),
        )
    ]
    with opened(Batch("solve", "out", tuple(findings), "before.csv")) as page:
        names = page.locator("table").first.locator("tbody td:first-child")
        expect(names).to_have_text(["c", "a", "b"])
        # As text, 1,000.00 would come before 10.00 and 9.00.
        for order in ("abc", "cba", "cab"):
            page.get_by_role("button", name="Cycle (min)").click()
            expect(names).to_have_text(list(order))
