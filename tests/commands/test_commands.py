import json
import os
import signal
import subprocess
import sys

import pytest
from rich.cells import cell_len

import capopt
from tests.paths import INSTANCES

TWO_SPEEDS = INSTANCES / "rules/two-speeds.yaml"
SINGLE = INSTANCES / "rules/single-track.yaml"
UPGRADES = INSTANCES / "invest/single-track-upgrades.yaml"
KOREAN = """\
name: "[bold]평택[/bold]"
headway: 3
points: [{id: 평택}, {id: 천안아산, loops: 1}, {id: 오송}]
trains: [{id: 고속, run: [5, 5]}, {id: freight, run: [15, 15], max_wait: 10}]
"""


def test_the_answer_says_cycle_proof_capacity_order_overtakes_and_waiting(cli):
    out = cli("solve", INSTANCES / "caltrain-peak.yaml").out
    for words in (
        "26.4 min",
        "optimal, proven",
        "218.2",
        "130.9",
        "express, limited, 2 x local",
        "overtakes",
        "Binding chain",
        "Mean wait",
    ):
        assert words in out


def test_the_output_says_when_the_greedy_heuristic_was_used_and_gives_the_gap(cli):
    out = cli("solve", INSTANCES / "rules/part-double.yaml", "--solver", "greedy").out
    assert "Not proven" in out and "gap" in out and "greedy heuristic" in out


def test_a_fixed_cycle_fits_and_is_not_called_shortest(cli):
    out = cli("solve", TWO_SPEEDS, "--cycle", "1h").out
    assert "fits a cycle of 60 min" in out and "shortest" not in out


def test_json_has_the_fields_of_the_contract_and_each_directions_rate(cli):
    result = json.loads(cli("solve", SINGLE, "--json").out)
    head = {
        "format": 1,
        "question": "solve",
        "options": {},
        "status": "optimal",
        "cycle_s": 1500,
        "bound_s": 1500,
    }
    assert (
        result.items() >= (head | {"counts": {"down": 1, "up": 1}, "trains_per_hour": 4.8}).items()
    )
    assert result["trains_per_hour_by_direction"] == {"forward": 2.4, "backward": 2.4}
    down = next(train for train in result["trains"] if train["class"] == "down")
    assert [call["point"] for call in down["times"]] == list("ABCD")
    assert down["times"][0] == {
        "point": "A",
        "arrive_s": down["start_s"],
        "depart_s": down["start_s"],
    }


def test_nothing_found_is_exit_code_3(cli):
    run = cli(
        "solve",
        INSTANCES / "rules/single-track-gap.yaml",
        "--cycle",
        45,
        "--solver",
        "greedy",
        "--json",
    )
    assert (run.code, json.loads(run.out)["status"]) == (3, "unknown")


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["solve", TWO_SPEEDS, "--worst", "--order", "fast"], "Leave out --order"),
        (["solve", TWO_SPEEDS, "--worst", "--cycle", 30], "Leave out --cycle"),
        (["solve", TWO_SPEEDS, "--worst", "--solver", "mip"], "no MIP"),
        (["solve", SINGLE, "--worst"], "one route"),
        (["solve", SINGLE, "--order", "down,up"], "share their first point"),
        (["solve", TWO_SPEEDS, "--order", "fast,slwo"], 'Did you mean "slow"?'),
        (["solve", TWO_SPEEDS, "--order", ""], "--order is empty"),
        (["solve", TWO_SPEEDS, "--cycle", 0], "above 0"),
        (["solve", TWO_SPEEDS, "--cycle", "1:00"], "hours or minutes"),
        (["solve", TWO_SPEEDS, "--time-limit", "nan"], "seconds above 0"),
        (["solve", TWO_SPEEDS, "--workers", 0], "workers is 0"),
        (["solve", TWO_SPEEDS, "--solver", "gredy"], 'Did you mean "greedy"?'),
        (["solve", TWO_SPEEDS, "--solver", "mip:XPRESS"], "XPRESS is not installed"),
        (["solve", TWO_SPEEDS, "--solver", "mip", "--deterministic"], "stop by the clock"),
        (["solve", UPGRADES, "--build", "loop-B,double-A-B"], "excludes"),
        (["solve", UPGRADES, "--build", "loop-X"], "not a project"),
        (["solve", "missing.yaml"], "no such file"),
        (["maximize", SINGLE], "max_count above its count, or name it with --grow"),
        (["maximize", SINGLE, "--grow", "dwon"], 'Did you mean "down"?'),
        (["invest", SINGLE], "no projects"),
        (["invest", UPGRADES, "--budget", "-1"], "negative"),
        (["invest", UPGRADES, "--objective", "trains"], "no class can grow"),
        (["invest", UPGRADES, "--grow", "freight-up"], "--objective trains"),
        (["site", UPGRADES, "--loops", 0], "--loops is 0"),
        (["site", UPGRADES, "--loops", 1, "--step", 0.001], "the limit is 1,000"),
        (["site", UPGRADES, "--loops", 9, "--step", 20], "Shorten --step"),
        (["site", INSTANCES / "suwon-cheonan.yaml", "--loops", 1], "gap table"),
    ],
    ids=lambda value: value if isinstance(value, str) else value[0],
)
def test_a_question_that_does_not_apply_is_exit_code_2_with_the_reason(cli, args, words):
    run = cli(*args)
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_bad_outputs_are_found_before_the_search_and_the_input_is_kept(cli, write, monkeypatch):
    text = json.dumps({"headway": 3, "trains": [{"id": "a"}]})
    path = write("line.json", text)
    (link := path.with_name("link.json")).symlink_to(path)
    monkeypatch.setattr(
        "capopt.studies.solve.study.solve", lambda *_, **__: pytest.fail("searched")
    )
    for output, words in (
        (path, "never written over"),
        (link, "never written over"),
        (path.parent / "no/a.json", "folder does not exist"),
    ):
        run = cli("solve", path, "-o", output)
        assert (run.code, words in run.err) == (2, True)
    assert path.read_text() == text


def test_a_failed_write_leaves_the_old_file_whole(write, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    result, path = capopt.solve(capopt.load(TWO_SPEEDS)), write("result.json", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(capopt.InputError, match="No space left"):
        capopt.save(result, path)
    assert [(each.name, each.read_text()) for each in path.parent.iterdir()] == [
        ("result.json", "old")
    ]


def test_an_order_may_name_a_class_with_a_comma(cli, write):
    path = write("a.yaml", 'headway: 3\ntrains: [{id: "a, b"}, {id: c}]')
    assert json.loads(cli("solve", path, "--order", "a, b, c,c", "--json").out)["counts"] == {
        "a, b": 1,
        "c": 2,
    }


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (", max_wait: 10", "", "no train may wait"),
        (", loops: 1", "", "max_wait does nothing for freight"),
        ("max_wait: 10", "max_wait: 3, brake_loss: 1, start_loss: 2", "uses up its max_wait"),
        ("{id: 오송}", "{id: 오송, loops: 1}", "an end of the line"),
        ("headway: 3", "headway: 180", "write seconds as 180s"),
        (
            ", loops: 1}, {id: 오송}]\ntrains: [{id: 고속, run: [5, 5]",
            "}, {id: 오송}]\ntrains: [{id: 고속, to: 천안아산, run: [5]",
            "a track of their own",
        ),
    ],
)
def test_what_is_probably_unintended_gets_a_warning_on_standard_error(cli, write, old, new, words):
    assert cli("verify", write("a.yaml", KOREAN)).err == ""
    run = cli("solve", write("b.yaml", KOREAN.replace(old, new)), "--json")
    assert words in run.err
    assert json.loads(run.out)["status"] == "optimal"


def test_korean_names_line_up_and_markup_stays_text(cli, write):
    lines = cli("solve", write("a.yaml", KOREAN)).out.splitlines()
    assert lines[0] == "[bold]평택[/bold]"
    heading = lines.index("Waiting") + 1
    assert len({cell_len(line) for line in lines[heading : heading + 4]}) == 1


def test_a_console_without_unicode_gets_the_answer_all_the_same(write):
    command = [
        sys.executable,
        "-m",
        "capopt",
        "solve",
        write("a.yaml", KOREAN),
        "--solver",
        "greedy",
    ]
    run = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (run.returncode, b"trains an hour" in run.stdout) == (0, True)


def test_help_loads_no_solver():
    heavy = "{'numpy', 'ortools', 'pydantic'}"
    code = f"import sys, capopt.cli.app; print(sorted({heavy} & set(sys.modules)))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
        == "[]\n"
    )


@pytest.mark.parametrize(
    ("args", "stage"),
    [
        (["solve", INSTANCES / "speed/corridor-12x04.yaml"], "search"),
        (["maximize", INSTANCES / "caltrain-peak.yaml"], "most trains"),
        (["invest", INSTANCES / "invest/ten-loops.yaml"], "cost 9"),
    ],
    ids=["solve", "maximize", "invest"],
)
def test_ctrl_c_prints_and_writes_the_best_answer_so_far(cli, tmp_path, monkeypatch, args, stage):
    from capopt.solvers.budget import Budget

    def press_once(self, now, *_):
        if now == stage and not self.interrupted:
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(Budget, "report", press_once)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        run = cli(*args, "-o", tmp_path / "best.json")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (run.code, "Interrupted" in run.out) == (130, True)
    assert json.loads((tmp_path / "best.json").read_text())["status"] == "feasible"
    assert cli("verify", args[1], tmp_path / "best.json").code == 0


def test_progress_gives_best_and_bound_as_they_close():
    seen = []
    capopt.solve(
        capopt.load(INSTANCES / "rules/part-double.yaml"), workers=1, on_progress=seen.append
    )
    bounds = [each.bound for each in seen if each.bound]
    assert bounds == sorted(bounds) and bounds[0] < bounds[-1] == 3342 == seen[-1].best


def test_the_example_solves_and_is_never_written_over_a_file(cli, tmp_path):
    path = tmp_path / "line.yaml"
    assert cli("example", "-o", path).code == 0
    assert path.read_text() == cli("example").out
    run = cli("solve", path)
    assert (run.code, run.err, "optimal" in run.out) == (0, "", True)
    assert cli("example", path).code == 2
    assert json.loads(cli("schema").out) == capopt.json_schema()


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    ("name", "objective"), [("rules/three-loops", 86400 / 810), ("suwon-cheonan", 46475)]
)
def test_an_exported_model_has_the_same_optimum(cli, tmp_path, suffix, name, objective):
    import highspy

    assert cli("solve", INSTANCES / f"{name}.yaml", "-o", tmp_path / f"model.{suffix}").code == 0
    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    other.readModel(str(tmp_path / f"model.{suffix}"))
    other.run()
    # An MPS file can only minimise, so it holds the negative of the cycles in a day.
    sign = -1 if (suffix, name) == ("mps", "rules/three-loops") else 1
    assert other.getObjectiveValue() == pytest.approx(sign * objective, rel=1e-4)


@pytest.mark.parametrize("columns", [80, 50])
def test_a_narrow_terminal_breaks_no_word(cli, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    words = cli("invest", UPGRADES, "--budget", 3).out.split("Each project alone")[1]
    assert max(map(len, words.splitlines())) <= columns
    assert all(word in words for word in ("double-A-B", "lengthen-C", "optimal", "79.00"))


def test_greedy_is_proven_where_it_meets_the_speed_difference_bound(cli):
    result = json.loads(
        cli("solve", INSTANCES / "rules/four-speeds.yaml", "--solver", "greedy", "--json").out
    )
    assert (result["status"], result["bound_s"]) == ("optimal", (6 * 3 + 36) * 60)


def test_an_answer_that_waiting_would_change_says_so(cli, write):
    path = write("a.yaml", KOREAN.replace(", max_wait: 10", ""))
    assert "a max_wait, without which" in " ".join(cli("solve", path).out.split())


def test_compress_says_in_its_headline_which_trains_it_left_out(cli, write):
    path = write("a.yaml", KOREAN.replace("run: [5, 5]", 'run: [5, 5], departs: ["07:00"]'))
    assert "leaves out freight" in cli("compress", path).out.splitlines()[1]
