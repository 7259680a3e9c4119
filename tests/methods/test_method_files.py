import json
import math
import re

import pytest
import yaml
from pytest import approx

import capopt
from capopt import InputError
from capopt.formats.methods.specs import METHODS
from capopt.formats.results.result_json import to_json
from tests.paths import INSTANCES

PAPERS = {path.stem: path.read_text("utf-8") for path in sorted(INSTANCES.glob("papers/*.yaml"))}
HEADLINES = {
    "{method: korail-interlocked, running: 4.5}": 144,
    "{method: korail-single-track, running: 6.5, token: true, utilisation: 75%}": 60,
    "{method: korail-one-kind, headway: 150s, utilisation: {maintenance: 6h}}": 432,
    "{method: krueger, eastbound: 14, westbound: 18, loss: 4, efficiency: 0.8}": 64,
    "{method: dwell, passengers: {A: 100, B: 1000}, model: 5, thresholds: [350]}": 82.351386,
    "{method: dwell, passengers: {A: 500}}": 8 + 35.399283 * math.log(500) - 191.271104,
    "{method: dwell-fit, observed: [{passengers: 9, seconds: 21}]}": 0,
    "{method: arema, headway: 3, dwell: 1, efficiency: 0.75, practical: 216}": 270,
    "{method: uic406, occupied: 48, period: 60, peak: true, line_type: Suburban}": 80 / 0.85,
    "{method: banverket, occupied: 12h, period: 20h, peak: false}": 75,
    "{method: tvm430, speed: 285, train_length: 400}": 485,
    """{method: block-headway, length: 10, running: 9, dwell: 1,
        block_length: 350, train_length: 200}""": 432,
    """{method: stop-pattern, gaps: [4.25], round_to: 0,
        calls: {all_calls: 700, demand: 1, all_demand: 7}}""": 225,
    """{method: uic405, peak: true, sections: [{from: A, to: B, subsections: 1, counts: {x: 2},
        headways: {x: {x: {running: 3, release: 0.5, approach: 30s}}}}]}""": 60 / 5.57,
}
EXAMPLES = [*PAPERS.values(), *HEADLINES]


def calculator(formula):
    python = formula.translate(str.maketrans({"×": "*", "−": "-", "^": "**"}))
    keys = {"ln": math.log, "floor": math.floor, "ceil": math.ceil, "round": round, "abs": abs}
    return eval(python, {"__builtins__": keys})


def test_every_method_has_an_example_here():
    assert {yaml.safe_load(text)["method"] for text in EXAMPLES} == set(METHODS)


@pytest.mark.parametrize(("text", "headline"), HEADLINES.items())
def test_the_headline_is_the_chief_result(write, text, headline):
    assert capopt.estimate(write("m.yaml", text)).headline == approx(headline)


@pytest.mark.parametrize("text", EXAMPLES, ids=range(len(EXAMPLES)))
def test_a_calculator_follows_every_step(write, cli, text):
    path = write("m.yaml", text)
    working = json.loads(cli("estimate", path, "--json").out)["working"]
    assert working
    for step in working:
        assert calculator(step["formula"]) == approx(step["value"], rel=1e-5), step
    assert "Working" in cli("estimate", path).out


@pytest.mark.parametrize("text", EXAMPLES, ids=range(len(EXAMPLES)))
def test_no_number_in_any_place_gives_a_crash_or_a_negative_or_infinite_capacity(write, text):
    text = re.sub(r"#.*", "", text)
    places = list(re.finditer(r"(?<=[ \[])\d[\d.]*(?=[,\]}\s])", text))
    for place in places[:: len(places) // 25 + 1]:
        for number in ("0", "-1", "1e-30", "0.001", "99999", "1e15", "nan", "[]"):
            path = write("m.yaml", text[: place.start()] + number + text[place.end() :])
            try:
                estimate = capopt.estimate(path)
            except InputError as error:
                assert error.file and error.line
            else:
                assert 0 <= json.loads(to_json(estimate))["headline"] < math.inf


@pytest.mark.parametrize(
    ("paper", "old", "new", "message"),
    [
        (
            "aggregate-four-speeds",
            "speed: 60",
            "speed: 0",
            ':13: train "freight", speed: it must be above 0',
        ),
        ("aggregate-four-speeds", "[30]", "[70]", ":8: sidings has 70"),
        ("yamagishi", "slow_share: 0.3", "slow_share: 0.4", ":11: slow_share and .* add up to 1.1"),
        ("yamagishi", "group_share: 0.25", "group_share: 0.8", ":15: group_share is 0.8"),
        ("yamagishi", "passing_sections: 3", "passing_sections: 10", ":8: passing_sections is 10"),
        ("yamagishi", "slow_run", "slowrun", ':12: unknown key "slowrun". Did you mean "slow_run"'),
        ("yamagishi", "method: yamagishi", "method: yamagisi", ':3: .* Did you mean "yamagishi"'),
        ("yamagishi", "format: 1", "format: 2", ":2: format 2 is newer"),
        ("korail-utilisation", "cycles: 2", "cycles: 20", ":6: maintenance .* leave nothing"),
        (
            "uic405-gyeongbu",
            "2 passes: 12.40",
            "2 stops: 12.4",
            ':34: headways lacks "2 passes" behind "class 3"',
        ),
        ("uic405-gyeongbu", ", mean_headway: 5.72", "", ":8: section 1: give mean_headway"),
        ("tvm430-pyeongtaek", "headway: 3 ", "headway: 1 ", ":9: headway is 60 s, less than"),
        ("tvm430-pyeongtaek", "171s", "100s", ":10: joining is 100 s"),
        ("stop-pattern-alternate", "dwell: 1.5", "", "give either gaps, or pattern"),
    ],
)
def test_an_input_out_of_range_is_named_with_its_line(write, cli, paper, old, new, message):
    run = cli("estimate", write("m.yaml", PAPERS[paper].replace(old, new)))
    assert (run.code, run.out) == (2, "")
    assert re.search(message, run.err), run.err


def test_durations_in_any_spelling_are_not_rounded_to_seconds(write):
    for headway in ("4.29", "4.29 min", "257.4s", '"4:17.4"', "0.0715h"):
        path = write("m.yaml", f"method: Korail-One-Kind\nheadway: {headway}\n")
        assert capopt.estimate(path).headline == approx(864 / 4.29), headway


def test_a_method_file_cannot_be_compared_and_a_result_is_not_a_method_file(cli, write):
    paper = INSTANCES / "papers" / "yamagishi.yaml"
    assert "no line to solve" in cli("estimate", paper, "--compare").err
    result = write("result.json", cli("estimate", paper, "--json").out)
    assert "this is a result" in cli("estimate", result).err
