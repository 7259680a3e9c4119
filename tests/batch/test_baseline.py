from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capopt import InputError
from capopt.formats.batch.summary import read_baseline, summary_csv
from capopt.formats.files.csv_text import protect, restore
from capopt.results.batch import SummaryRow

HEADER = "instance,status,cycle_s,bound_s"
CLEAN = f"{HEADER}\n천안 선.yaml,feasible,1584,1200\n"


@given(st.text("'=+-@\ta1 "))
def test_protected_text_is_no_formula_and_reads_back(text):
    assert not protect(text).startswith(("=", "+", "-", "@", "\t"))
    assert restore(protect(text)) == text


def test_a_summary_reads_back_as_it_was_written(write):
    names = ["=cmd.yaml", "'=cmd.yaml", "'plain.yaml", 'a;b,"c".yaml', "#1.yaml", "007"]
    row = SummaryRow("", "feasible", 3600, None, "maximize", 1.125, 1234567.5, 0, 2.25)
    row = replace(row, measure="most punctuality", value_ci=0.002)
    rows = [replace(row, instance=name) for name in names]
    assert read_baseline(write("b.csv", summary_csv(rows)), "maximize") == rows


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("cp949"),
        CLEAN.replace("\n", "\r\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Baseline, March,,\n,,,\n" + CLEAN + ",,,\n\n# agreed\n",
        CLEAN.replace(",", ", ").replace("feasible", "Feasible "),
        CLEAN.replace(HEADER, "Instance,STATUS,Cycle S,bound-s,Remark"),
        CLEAN.replace("1584,1200", '"1,584",1200.0'),
        CLEAN.replace(",", ";").replace("1584;1200", "1.584;1\xa0200,00"),
        "bound_s,cycle_s,status,instance\n1200,1584,feasible,천안 선.yaml",
        f"{HEADER},question\nx,optimal,3600,,maximize\n{CLEAN}",
    ],
)
def test_a_baseline_reads_the_same_however_it_was_saved(content, write):
    rows = read_baseline(write("b.csv", content), "solve")
    assert rows == [SummaryRow("천안 선.yaml", "feasible", 1584, 1200)]


def test_other_numbers_in_the_file_settle_a_decimal_comma(write):
    text = "instance;status;cycle_s;bound_s;value;value_bound\na;feasible;3600;;1,125;22,5"
    assert read_baseline(write("b.csv", text), "maximize")[0].value == 1.125


@pytest.mark.parametrize(
    ("content", "line", "says"),
    [
        ("", 1, "there is no column instance"),
        ("instance,status,cycle_s\na,optimal,60", 1, "there is no column bound_s"),
        (f"{HEADER},status\n", 1, "status is given twice"),
        (f"{HEADER}\n", None, "no rows for solve"),
        (f"{HEADER},question\na,optimal,60,,invest", None, "It answers invest"),
        (f"{HEADER},question\na,optimal,60,60,slove", 2, 'Did you mean "solve"?'),
        (f"{HEADER}\na,optimla,60,60", 2, 'Did you mean "optimal"?'),
        (f"{HEADER}\na,optimal,,", 2, "has no cycle_s"),
        (f"{HEADER}\n,optimal,60,60", 2, "names no instance"),
        (f"{HEADER}\na,optimal,26.4,", 2, "whole seconds"),
        (f"{HEADER}\na,optimal,-60,", 2, "whole seconds"),
        (f"{HEADER}\na,optimal,inf,", 2, "not a number"),
        (f"{HEADER}\na,optimal,1,584,1,584", 2, "more cells than the header"),
        (f"{HEADER}\na,optimal,60,60\n\n./a,optimal,60,60", 4, "also on line 2"),
        (f'{HEADER},note\na,optimal,60,60,"so\nb,optimal,60,60\n', 2, "quote"),
        (HEADER.replace(",", ";") + "\na;optimal;2.000;", 2, "decimals or for thousands"),
        (b"PK\x03\x04\0\0", None, "Save a table as CSV"),
    ],
)
def test_a_bad_baseline_is_refused_with_its_line(content, line, says, write):
    with pytest.raises(InputError) as refusal:
        read_baseline(write("b.csv", content), "solve")
    assert says in refusal.value.message
    assert refusal.value.line == line


def test_a_baseline_with_no_figure_for_the_question_warns(write, caplog):
    read_baseline(write("b.csv", f"{HEADER}\na,optimal,3600,"), "maximize")
    assert "only the status can be compared" in caplog.text
