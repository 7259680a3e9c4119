"""`-o` and `capopt.save`."""

import re
import subprocess
import sys
from base64 import b64decode
from xml.etree import ElementTree

import pytest

import capopt
from capopt.report.notebook import mimebundle
from capopt.report.view import view_of
from capopt.results.batch import Batch
from tests.paths import INSTANCES
from tests.report import cases

TWO_SPEEDS = INSTANCES / "rules" / "two-speeds.yaml"
OPENINGS = {
    ".html": b"<!DOCTYPE html>",
    ".svg": b"<svg",
    ".png": b"\x89PNG",
    ".pdf": b"%PDF",
    ".csv": b"\xef\xbb\xbf",
    ".xlsx": b"PK",
    ".json": b"{",
}


def svg_texts(svg):
    return [text for node in ElementTree.fromstring(svg).iter() for text in [node.text] if text]


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(
        "capopt.studies.solve.study.solve", lambda *_, **__: pytest.fail("searched")
    )


@pytest.mark.parametrize("suffix", OPENINGS)
@pytest.mark.parametrize(
    "case",
    [
        cases.hostile,
        cases.gap_table,
        lambda: cases.without_timetable(cases.single_track()),
        lambda: cases.without_timetable(cases.gap_table(), "infeasible"),
    ],
)
def test_the_extension_picks_the_format(tmp_path, case, suffix):
    path = tmp_path / f"out{suffix.upper()}"
    capopt.save(case(), path)
    assert path.read_bytes().startswith(OPENINGS[suffix])


def test_a_picture_holds_names_as_typed_and_the_answer(tmp_path):
    result = cases.overtaking(cases.SCRIPT, "a & b", ("평택", "천안아산", "'+width+'"))
    capopt.save(result, tmp_path / "a.svg")
    texts = svg_texts((tmp_path / "a.svg").read_bytes())
    assert {cases.SCRIPT, "천안아산", "'+width+'"} <= set(texts)
    assert view_of(result).headline in " ".join(texts)


def test_the_report_tells_its_story_in_order(tmp_path):
    capopt.save(cases.overtaking(), tmp_path / "a.html")
    headings = re.findall(r"<h2>(.*?)</h2>", (tmp_path / "a.html").read_text("utf-8"))
    story = [
        "Time-distance diagram", "Bottleneck", "The formulas beside this timetable",
        "Timetable", "Inputs and assumptions",
    ]  # fmt: skip
    assert [heading for heading in headings if heading in story] == story


def test_a_notebook_shows_the_summary_and_the_diagram():
    result = cases.hostile()
    bundle = mimebundle(result)
    assert view_of(result).headline in bundle["text/plain"]
    assert "<b>" not in bundle["text/html"]
    image = re.search(r'base64,([^"]+)"', bundle["text/html"])[1]
    assert cases.SCRIPT in svg_texts(b64decode(image))


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["-o", "a.docx"], "solve cannot write .docx files. Use .html, .svg"),
        (["-o", "report"], "no extension"),
        (["-o", "absent/a.html"], "folder does not exist"),
        (["-o", "a.csv", "--roll-out", "9:00", "6:00"], "6:00 is not after 9:00"),
        (["-o", "a.csv", "--roll-out", "6am", "9:00"], '"6am" is not a clock time'),
        (["-o", "a.csv", "--roll-out", "0:00", "48:01"], "limit of 48 hours"),
        (["-o", "a.png", "--roll-out", "6:00", "9:00"], "needs a .csv, .xlsx or .html"),
    ],
)
def test_a_bad_output_is_refused_before_the_search(
    cli, no_search, monkeypatch, tmp_path, args, message
):
    monkeypatch.chdir(tmp_path)
    run = cli("solve", TWO_SPEEDS, *args)
    assert run.code == 2
    assert message in run.err
    assert list(tmp_path.iterdir()) == []


def test_a_batch_has_no_picture_and_no_timetable(tmp_path):
    batch = Batch("solve", "out", ())
    with pytest.raises(capopt.InputError, match=r"Use \.html, \.csv, \.xlsx or \.json"):
        capopt.save(batch, tmp_path / "a.png")
    with pytest.raises(capopt.InputError, match="no timetable to repeat"):
        capopt.save(batch, tmp_path / "a.csv", roll_out=("06:00", "09:00"))


def test_one_file_that_fails_does_not_lose_the_others(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("capopt.formats.results.roll_out.MAX_CALLS", 5)
    outputs = ["-o", tmp_path / "a.csv", "-o", tmp_path / "a.json"]
    run = cli("solve", TWO_SPEEDS, "--workers", 1, *outputs, "--roll-out", "06:00", "09:00")
    assert run.code == 2
    assert "Shorten the span" in run.err
    assert [path.name for path in tmp_path.iterdir()] == ["a.json"]


def test_json_and_csv_load_no_drawing_or_spreadsheet_package(tmp_path):
    script = (
        "import sys, capopt; from tests.report import cases\n"
        "for path in sys.argv[1:]: capopt.save(cases.overtaking(), path)\n"
        "print(sorted({'vl_convert', 'jinja2', 'openpyxl'} & set(sys.modules)))"
    )
    command = [sys.executable, "-c", script, tmp_path / "a.json", tmp_path / "a.csv"]
    done = subprocess.run(command, cwd=INSTANCES.parent, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"
