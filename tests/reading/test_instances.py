import json

import jsonschema
import pytest
import yaml

import capopt
from capopt.railway.durations import parse_duration
from tests.paths import INSTANCES

LINE = """\
headway: 3
points:
  - {id: Seoul, km: 0}
  - {id: Osong, km: 18, loops: 1}
  - {id: Busan, km: 42}
trains:
  - {id: express, speed: 160}
  - {id: freight, run: [14, 18.5], max_wait: 15}
"""
GAPS = "headways:\n  a: {a: 1, b: 2}\n  b: {a: 3}\ntrains:\n  - {id: a, count: 2}\n  - {id: b}\n"
TSPLIB = "NAME: three\nDIMENSION: 3\nEDGE_WEIGHT_SECTION\n9999 1 5\n5 9999\n2\n3 5 9999\nEOF\n"


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("2.5", 150), ("2:30", 150), ("150s", 150), ("2.5 min", 150), ("24h", 86400), ("2 H", 7200),
        ("0.5s", 1), ("0.49s", 0), ("4.875", 293), ("1.025", 62), ("1e1", 600),
    ],
)  # fmt: skip
def test_durations_are_exact_and_round_halves_up(text, seconds):
    assert parse_duration(text) == seconds


def test_ids_stay_as_typed(write):
    text = LINE.replace("Seoul", "NO").replace("Osong", "007").replace("Busan", "천안아산")
    instance = capopt.load(
        write("line.yaml", text.replace("express", "null").replace("freight", "1.10"))
    )
    assert [point.id for point in instance.line.points] == ["NO", "007", "천안아산"]
    assert (list(instance.counts), instance.name) == (["null", "1.10"], "line")


def test_a_name_may_be_folded_over_lines(write):
    assert (
        capopt.load(write("line.yaml", "name: >\n  Seoul\n  to Busan\n" + LINE)).name
        == "Seoul to Busan"
    )


def test_a_speed_adds_losses_at_planned_stops_and_km_may_fall(write):
    text = LINE.replace("km: 0", "km: 60").replace("km: 18", "km: 44").replace("km: 42", "km: 20")
    text = text.replace(
        "speed: 160",
        "speed: 160, stops: {Osong: 0}, brake_loss: 1, start_loss: 2, from: Busan, to: Seoul",
    )
    express = capopt.load(write("line.yaml", text)).classes[0]
    assert (express.route, express.run_s, express.dwell_s) == (
        (2, 1, 0),
        (540 + 60, 360 + 120),
        (None, 0, None),
    )


def test_later_section_entries_win_and_count_defaults_to_the_departures(write):
    text = LINE + '  - {id: local, run: [9, 9], departs: ["07:05", "25:10:30"]}\nsections:\n'
    text += "  - {from: Seoul, to: Busan, tracks: 1, headway: 5}\n"
    text += "  - {from: Busan, to: Osong, headway: 2}\n"
    instance = capopt.load(write("line.yaml", text))
    assert [(s.tracks, s.headway_s) for s in instance.line.sections] == [(1, 300), (1, 120)]
    assert (instance.classes[2].count, instance.classes[2].departs_s) == (2, (25500, 90630))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(
            ("천안아산", each)
            for each in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp949")
        ),
        *((name, "cp949") for name in ("역", "A역", "KTX산천", "똠방")),
        *(
            (name, "cp1252")
            for name in ("Zürich", "Århus", "Größe", "Évry", "Genève–Cornavin", "ÄÖÜ-Ost")
        ),
    ],
)
def test_every_encoding_and_line_end_reads_the_same(write, name, encoding, newline):
    text = LINE.replace("Osong", name)
    saved = write("saved/line.yaml", text.replace("\n", newline).encode(encoding))
    assert capopt.load(saved) == capopt.load(write("line.yaml", text))


def test_json_anchors_and_mappings_read_like_plain_yaml(write):
    plain = capopt.load(write("line.yaml", LINE))
    assert capopt.load(write("line.json", json.dumps(yaml.safe_load(LINE), indent="\t"))) == plain
    assert capopt.load(yaml.safe_load(LINE) | {"name": "line"}) == plain
    merged = LINE.replace("- {id: Seoul", "- &first {id: Seoul").replace(
        "{id: Busan", "{<<: *first, id: Busan"
    )
    assert capopt.load(write("merged/line.yaml", "%YAML 1.2\n---\n" + merged)) == plain


def test_a_tsplib_file_is_a_gap_table_in_minutes(write):
    result = capopt.solve(capopt.load(write("three.atsp", TSPLIB)))
    assert (result.instance.name, result.cycle_s) == ("three", 6 * 60)


def test_a_gap_may_be_missing_where_its_pair_cannot_occur(write):
    instance = capopt.load(write("gaps.yaml", GAPS))
    assert capopt.solve(instance).cycle_s == 6 * 60
    with pytest.raises(capopt.InputError, match='no gap for "b" behind "b"'):
        capopt.maximize(instance, grow=["b"])


def defect(old, new, line, words, text=LINE):
    assert old in text
    return pytest.param(text.replace(old, new, 1), line, words, id=words)


def project(entry, words, line=10):
    return pytest.param(f"{LINE}projects:\n  - {entry}\n", line, words, id=words)


LOOP = "{id: a, cost: 1, point: Osong, loops: 1"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        defect(LINE, "# nothing\n", 1, "the file is empty"),
        defect(LINE, "- 1\n", 1, "not an instance"),
        defect("headway", "format: 2\nfuture: 1\nheadway", 1, "format 2 is newer"),
        defect("headway", "hedway", 1, 'unknown key "hedway". Did you mean "headway"?'),
        defect("max_wait", "Max_Wait", 8, 'Did you mean "max_wait"?'),
        defect("points:", "headway: 4\npoints:", 2, '"headway" is given twice'),
        defect("headway: 3\n", "", 1, "needs a headway"),
        defect("headway: 3", "headway: -3", 1, "is negative"),
        defect("headway: 3", "headway: .nan", 1, "not a duration"),
        defect("headway: 3", "headway: 2,5", 1, "Use a point for decimals"),
        defect("headway: 3", "headway: 3\nperiod: '1:00'", 2, "hours or minutes"),
        defect("headway: 3", "headway: 3\nclearing: 0", 2, "must be above 0"),
        defect("headway: 3", "headway: 3\ntracks: 3", 2, "Write 1 or 2"),
        defect("km: 18", "km: .inf", 4, "not a finite number"),
        defect("km: 18", "km: 50", 5, "keep rising or keep falling"),
        defect(", km: 18", "", 7, '"Osong" has no km'),
        defect("id: Busan", "id: Seoul", 5, "repeated in points (first on line 3)"),
        defect("id: freight", "id: express", 8, "repeated in trains"),
        defect("[14, 18.5]", "[14]", 8, "has 1 running times"),
        defect("[14, 18.5]", "14", 8, "must be a list"),
        defect("[14, 18.5]", "[14, 0]", 8, 'train "freight", run, item 2'),
        defect("speed: 160", "speed: 160, run: [1, 1]", 7, "both run and speed"),
        defect("speed: 160", "speed: 160, count: 1.5", 7, "not a whole number"),
        defect("speed: 160", "speed: 160, count: 3, max_count: 2", 7, "below its count"),
        defect("speed: 160", "speed: 160, count: 2001", 6, "the limit on a line is 2,000"),
        defect(
            "speed: 160",
            "speed: 160, stops: {Osnog: 1}",
            7,
            'stops at "Osnog", which is not a point. Did you mean "Osong"?',
        ),
        defect("speed: 160", "speed: 160, stops: {Busan: 1}", 7, "only stops inside its route"),
        defect("speed: 160", "speed: 160, to: Seoul", 7, "begins and ends"),
        defect("speed: 160", "speed: 160, departs: [7.05]", 7, "not a clock time"),
        defect(
            "headway: 3",
            "headway: 3\nheadways: {express: {frieght: 4}}",
            2,
            'Did you mean "freight"?',
        ),
        defect(
            "  - {id: Osong, km: 18, loops: 1}",
            "  - {id: Osong, km: 18, loops: {forward: 1}}",
            5,
            "one number",
            "tracks: 1\n" + LINE,
        ),
        defect("  - {id: express", "\t- {id: express", 7, "not tabs"),
        defect("headway: 3", "headway:\xa03", 2, "Line 1 has a no-break space"),
        defect("speed: 160}", "speed: 160", 8, "not valid YAML"),
        defect("headway: 3", "headway: " + "[" * 50 + "]" * 50, 1, "nested more than"),
        defect("{id: a, count: 2}", "{id: a, count: 2, max_wait: 1}", 5, "needs a line", GAPS),
        defect("{id: b}", "{id: b, count: 2}", 1, 'no gap for "b" behind "b"', GAPS),
        defect("count: 2", "count: 100000", 4, "in a gap table is 100,000", GAPS),
        project("{id: a, cost: -1, point: Osong, loops: 1}", "-1 is negative"),
        project("{id: a, cost: 1, point: Osnog, loops: 1}", 'is at "Osnog"'),
        project("{id: a, cost: 1, point: Busan, loops: 1}", "an end of the line"),
        project("{id: a, cost: 1, point: Osong, loop_length: 700}", "no loop that is shorter"),
        project(
            "{id: a, cost: 1, from: Seoul, to: Busan, tracks: 2, headway: 4}", "changes nothing"
        ),
        project(LOOP + ", requires: [b]}", 'requires "b", which is not a project'),
        project(LOOP + ", excludes: [a]}", "can never be built"),
        project(
            LOOP + ", excludes: [b]}\n  - {id: b, cost: 1, point: Osong, loops: 2}\n"
            "alternatives: {both: [a, b]}",
            '"a" excludes "b"',
            12,
        ),
    ],
)
def test_bad_input_names_the_file_the_line_and_the_cause(cli, write, text, line, words):
    path = write("line.yaml", text)
    run = cli("solve", path)
    assert (run.code, run.out) == (2, "")
    assert run.err.startswith(f"{path}:{line}: ")
    assert words in run.err


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.json", '{\n"headway": 3,\n"headway": 4}', ':3: the key "headway" is given twice'),
        ("a.json", '{\n"headway": 3,\n}', ":3: this is not valid JSON"),
        ("a.json", '{"trains": [],\n"headway": NaN}', ":2: headway"),
        ("a.json", "[" * 100_000, "nested more than"),
        ("a.yaml", bytes(range(256)), "not"),
        (
            "a.yaml",
            "a: &a [x, x]\n"
            + "".join(
                f"{'a' * (n + 1)}: &{'a' * (n + 1)} [{f'*{chr(97) * n}, ' * 9}]\n"
                for n in range(1, 12)
            ),
            "aliases written out",
        ),
        ("a.yaml", "headway: 1\ntrains: []\npoints:\n" + "- {id: a}\n" * 501, "the limit is 500"),
        ("a.yaml", "headway: 1\ntrains:\n" + "- {id: a}\n" * 1001, "the limit is 1,000"),
        ("a.yaml", b" " * (32 * 2**20 + 1), "above the limit of 32 MiB"),
        ("a.yaml", "name: 천안아산\n# ".encode() + b"\xe9\n", ":2: this line is not text"),
        ("a.atsp", TSPLIB.replace("5 9999\n2", "5 9999"), "has 8 numbers"),
        ("a.atsp", TSPLIB.replace("\n2\n", "\n-2\n"), ":6: row 2, column 3"),
        ("a.atsp", TSPLIB.replace(": 3", ": 1001"), ":2: DIMENSION"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_broken_and_oversized_files_are_refused(cli, write, name, content, words):
    run = cli("solve", write(name, content))
    assert run.code == 2
    assert words in run.err


def test_the_schema_accepts_the_shipped_instances_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(capopt.json_schema())
    validator.check_schema(validator.schema)
    paths = [path for path in INSTANCES.rglob("*.yaml") if "method:" not in path.read_text("utf-8")]
    assert len(paths) > 30
    for text in (capopt.example(), *(path.read_text("utf-8") for path in paths)):
        validator.validate(yaml.safe_load(text))
    assert not validator.is_valid(yaml.safe_load(LINE.replace("max_wait", "maxwait")))
