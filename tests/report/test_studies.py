"""The pictures and tables of the studies."""

import csv
import re
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

import capopt
from capopt.report.charts import style
from capopt.report.pictures import pictures
from capopt.results.compression import CompressedSection, Compression
from capopt.results.investment import Entry, Investment, Position, Siting
from capopt.results.verification import Verification
from tests.paths import INSTANCES
from tests.report import cases


def slower(result, cycle_s):
    return cases.checked(result.instance, cycle_s, result.trains)


def investment(budget=None):
    after = cases.overtaking()
    today = Entry((), Decimal(0), slower(after, 1320))
    best = Entry(("loop",), Decimal(10), after)
    dear = Entry(("dear",), Decimal(40), slower(after, 900))
    singles = {"loop": best, "dear": dear}
    return Investment(
        after.instance, "feasible", today, best, (today, best), {}, singles, budget=budget
    )


def hopeless_investment():
    nothing = Entry((), Decimal(0), cases.without_timetable(cases.overtaking()))
    return Investment(nothing.result.instance, "unknown", nothing, nothing, (), {}, {})


def siting():
    best = cases.overtaking()
    profile = (
        Position(5, "unknown", None, 600),
        Position(10, "optimal", 660, 660),
        Position(20, "feasible", 900, 600),
    )
    return Siting(best.instance, "feasible", 1, 5, (10,), slower(best, 1320), best, 600, profile)


def compression():
    sections = (
        CompressedSection("A", "B", "forward", 4, 1800, 0.5, 0.5 / 0.75, 0.5, "room"),
        CompressedSection("B", "C", "forward", 4, 3240, 0.9, 0.9 / 0.75, 0.9, "full"),
    )
    return Compression(cases.overtaking().instance, sections, True, 0.75)


def estimate():
    return capopt.estimate(capopt.load(INSTANCES / "caltrain-peak.yaml"))


def drawn(picture, kind):
    """The rows of the first mark of this kind."""
    mark = next(each for each in picture.spec["marks"] if each["type"] == kind)
    return next(d["values"] for d in picture.spec["data"] if d["name"] == mark["from"]["data"])


@pytest.mark.parametrize(
    ("study", "titles"),
    [
        (investment, ["Cost against capacity", "Before: the line today", "After: loop"]),
        (hopeless_investment, ["The line today"]),
        (siting, ["Cycle against position", "Before: the line today", "After: loop at km 10"]),
        (compression, ["Occupancy along the line"]),
        (estimate, ["Capacity along the line", "The methods side by side"]),
        (lambda: Verification(cases.overtaking().instance), ["Time-distance diagram"]),
    ],
)
def test_each_study_has_its_pictures_and_writes_every_kind_of_file(tmp_path, study, titles):
    for suffix in ("html", "svg", "csv", "xlsx"):
        capopt.save(study(), tmp_path / f"a.{suffix}")
    headings = re.findall(r"<h2>(.*?)</h2>", (tmp_path / "a.html").read_text("utf-8"))
    assert [heading for heading in headings if heading in titles] == titles


def test_the_diagrams_before_and_after_share_a_time_scale():
    _, before, after = pictures(investment())
    assert before.shown_s == after.shown_s == 3 * 1320


def test_the_frontier_claims_nothing_beyond_the_budget():
    today, best, end = drawn(next(pictures(investment(Decimal(20)))), "line")
    assert end["x"] - today["x"] == pytest.approx(2 * (best["x"] - today["x"]))


def test_a_position_with_no_timetable_breaks_the_curve():
    assert [row["y"] for row in drawn(next(pictures(siting())), "line")] == [None, 11, 15]


def test_the_profiles_point_out_the_sections_that_limit_the_line():
    def alarming(study):
        bars = drawn(next(pictures(study)), "rect")
        return [bar["name"] for bar in bars if bar["colour"] == style.VERMILION]

    assert alarming(compression()) == ["B - C"]
    assert alarming(estimate()) == [estimate().weakest.name]


def test_a_study_leads_with_its_tables_unless_a_roll_out_is_asked_for(tmp_path):
    capopt.save(investment(), tmp_path / "a.xlsx")
    names = openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames
    assert names[0] == "Frontier"
    assert "Timetable" in names
    capopt.save(investment(), tmp_path / "a.csv", roll_out=("06:00", "06:11"))
    rows = list(csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert rows[4] == ["A", "0", "dep", "06:00:00", "06:08:00"]


def test_a_compression_with_no_trains_still_gives_a_picture(tmp_path):
    capopt.save(replace(compression(), sections=()), tmp_path / "a.svg")
    assert "Two speeds" in (tmp_path / "a.svg").read_text("utf-8")
