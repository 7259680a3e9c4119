"""What every public name offers a caller in Python."""

import inspect

import pytest

import capopt
from capopt.questions import FOLDERS, question_named
from tests.promises.release import HERE

LINE = HERE / "inputs/line.yaml"
QUESTIONS = [question_named(name) for name in FOLDERS if name not in ("import", "report", "batch")]


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.name)
def test_a_question_takes_a_path_and_every_option_of_its_command(question):
    function = getattr(capopt, question.name)
    assert {e.argument for e in question.options} <= inspect.signature(function).parameters.keys()
    required = {each.argument: 1 for each in question.options if each.default is ...}
    with pytest.raises(capopt.InputError, match=r"absent\.yaml: there is no such file"):
        function("absent.yaml", **required)


def test_a_path_gives_the_answer_of_its_instance(made):
    assert capopt.solve(LINE, workers=1).cycle_s == made["solve"].cycle_s
    assert capopt.compress(str(LINE)).sections == made["compress"].sections


def test_one_id_stands_for_a_list_of_one():
    result = capopt.maximize(LINE, grow="slow", build="loop-B", solver="greedy")
    assert (result.options.grow, result.options.build) == (("slow",), ("loop-B",))


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: capopt.solve(LINE, worst=True, cycle_s=600), "`cycle_s`"),
        (lambda: capopt.solve(LINE, keep_s=-1), "`keep_s`"),
        (lambda: capopt.export_model(LINE, "a.lp", cycle_s=0), "`cycle_s`"),
        (lambda: capopt.import_timetable(HERE / "inputs/table.csv", "A", "Z"), "`last`"),
        (lambda: capopt.batch(LINE, "out", tolerance_percent=1), "`tolerance_percent`"),
        (lambda: capopt.batch(LINE, "out", question="estimate", build=["loop-B"]), "`build`"),
    ],
)
def test_an_error_names_the_argument_and_no_flag(call, argument, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(capopt.InputError) as refusal:
        call()
    assert argument in str(refusal.value) and "--" not in str(refusal.value)
