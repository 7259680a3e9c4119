import zipfile

import pytest

import capopt
from capopt.formats.timetables.railml import elements
from tests.importing.feeds import starts, trains

# 2030-01-01 is a Tuesday.
PERIODS = """
<timetablePeriods><timetablePeriod id="year" startDate="2030-01-01" endDate="2030-01-21">
 <holidays><holiday holidayDate="2030-01-10"/></holidays></timetablePeriod></timetablePeriods>
<operatingPeriods>
 <operatingPeriod id="work" timetablePeriodRef="year"><operatingDay operatingCode="1111100">
  <operatingDayDeviance operatingCode="0000000" holidayOffset="0"/></operatingDay>
  <specialService type="include" singleDate="2030-01-06"/></operatingPeriod>
 <operatingPeriod id="fri" timetablePeriodRef="year" bitMask="000100000010000001000"/>
 <operatingPeriod id="sat" timetablePeriodRef="year" bitMask="000010000001000000100"/>
</operatingPeriods>"""


def part(name, calls, period="", keys=""):
    """A call is a=07:00, b=07:10/07:12, or b~07:10 for a pass; +1 after a time is the next day."""
    rows = []
    for call in calls.split():
        times = call[2:].split("/") if call[2:] else []
        given = "".join(
            f' {event}="{text[:5]}:00"' + f' {event}Day="{text[6:]}"' * bool(text[6:])
            for event, text in zip(
                ("arrival", "departure"), (times * 2)[: 2 * bool(times)], strict=False
            )
        )
        kind = "pass" if call[1] == "~" else "stop"
        rows.append(
            f'<ocpTT ocpRef="{call[0]}" ocpType="{kind}">'
            '<times scope="actual" departure="01:00:00"/>'
            f'<times scope="scheduled"{given}/><sectionTT distance="5000"/></ocpTT>'
        )
    reference = f'<operatingPeriodRef ref="{period}"/>' * bool(period)
    body = "\n".join(rows)
    start = f'<trainPart id="{name}" categoryRef="ic" {keys}>'
    return f"{start}{reference}<ocpsTT>{body}</ocpsTT></trainPart>"


def train(number, *stages, kind="operational"):
    sequences = (
        f'<trainPartSequence sequence="{rank}">'
        + "".join(f'<trainPartRef ref="{ref}"/>' for ref in stage.split())
        + "</trainPartSequence>"
        for rank, stage in reversed(list(enumerate(stages, 1)))
    )
    return (
        f'<train id="t{number}" type="{kind}" trainNumber="{number}">{"".join(sequences)}</train>'
    )


def railml(parts, joined=(), periods=""):
    names = zip("abc", ("Aton", "Beeford", "Ceeham"), strict=True)
    ocps = "".join(f'<ocp id="{key}" name="{name}" code="{name[:2]}X"/>' for key, name in names)
    return (
        '<railml xmlns="http://www.railml.org/schemas/2013" version="2.2">\n'
        f"<infrastructure><operationControlPoints>{ocps}</operationControlPoints></infrastructure>"
        f'<timetable>{periods}<categories><category id="ic" code="IC"/></categories>'
        f"<trainParts>{''.join(parts)}</trainParts><trains>{''.join(joined)}</trains>"
        "</timetable></railml>"
    )


@pytest.fixture
def read(write):
    def run(content, **options):
        return capopt.import_timetable(write("day.xml", content), "Aton", "CeX", **options)

    return run


ONE = [part("p", "a=07:00 b~07:12 c=07:30")]


def test_parts_join_into_one_train_whatever_else_refers_to_them(read):
    parts = [
        part("p", "a=07:00 b=07:10"),
        part("q", "b=07:12 c=07:30"),
        part("r", "a=07:00 b=07:10"),
    ]
    joined = [train(9, "r", kind="commercial"), train(1, "p r", "q")]
    imported = read(railml(parts, joined))
    assert trains(imported) == [("07:00", "Aton", "Ceeham", [10, 18], {"Beeford": 2})]
    assert imported.instance.counts == {"IC": 1}


@pytest.mark.parametrize(("middle", "run"), [("b~07:12", [12, 18]), ("b~", [15, 15])])
def test_a_passing_point_has_its_own_time_or_one_by_distance(read, middle, run):
    imported = read(railml([part("p", f"a=07:00 {middle} c=07:30")]))
    assert trains(imported)[0][3:] == (run, {})
    assert [point.km for point in imported.instance.line.points] == [0, 5, 10]


@pytest.mark.parametrize(
    "parts",
    [
        [part("p", "a=23:50 b=00:05+1", "fri"), part("q", "b=00:10+1 c=00:30+1", "fri")],
        [part("p", "a=23:50 b=00:05", "fri"), part("q", "b=00:10 c=00:30", "sat")],
    ],
    ids=["day offsets", "a period of its own"],
)
def test_a_train_runs_on_past_midnight(read, parts):
    text = railml(parts, [train(1, "p", "q")], PERIODS)
    expected = [("23:50", "Aton", "Ceeham", [15, 20], {"Beeford": 5})]
    assert trains(read(text, date="2030-01-04")) == expected


def test_a_window_has_the_night_train_of_the_day_before(read):
    text = railml(
        [part("p", "a=00:20+1 c=00:50+1", "fri"), part("q", "a=00:40+1 c=01:10+1", "sat")],
        periods=PERIODS,
    )
    assert starts(read(text, date="2030-01-05", between=("00:00", "02:00"))) == ["00:20"]


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        (None, ["07:00", "09:00"]),
        ("2030-01-04", ["07:00", "08:00", "09:00"]),
        ("2030-01-05", ["09:00"]),
        ("2030-01-06", ["07:00", "09:00"]),
        ("2030-01-10", ["09:00"]),
    ],
)
def test_operating_days_pick_the_trains(read, day, expected):
    listed = (("7", "work"), ("8", "fri"), ("9", ""))
    parts = [part(f"p{hour}", f"a=0{hour}:00 c=0{hour}:30", days) for hour, days in listed]
    assert starts(read(railml(parts, periods=PERIODS), date=day)) == expected


def test_what_is_cancelled_or_broken_is_named(read, caplog):
    parts = [*ONE, part("q", "a=08:00 c=08:30", keys='cancellation="true"')]
    parts.append(part("r", "a=09:00 b=09:99 z=09:20 c=09:30"))
    imported = read(railml(parts, [train(1, "p", "gone")]))
    assert starts(imported) == ["07:00", "09:00"]
    assert "cancelled: q" in imported.notes[0]
    assert all(words in caplog.text for words in ('"09:99:00"', 'no ocp "z"', 'trainPart "gone"'))


def test_a_declared_encoding_and_a_zip_are_read(read, tmp_path):
    text = '<?xml version="1.0" encoding="Shift_JIS"?>' + railml(ONE).replace("Beeford", "鈴川")
    assert read(text.encode("shift_jis")).points[1] == "鈴川"
    with zipfile.ZipFile(tmp_path / "day.railmlx", "w") as archive:
        archive.writestr("day.railml", railml(ONE))
    assert starts(capopt.import_timetable(tmp_path / "day.railmlx", "a", "c")) == ["07:00"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('<!DOCTYPE railml [<!ENTITY a "aa">]>' + railml(ONE), "declares entities"),
        ("<railml>" + "<a>" * 200, "nested 100 deep"),
        (railml(ONE)[:-30], r"day.xml:\d: this is not sound XML"),
        (railml([]), "no trainPart"),
    ],
)
def test_unsound_xml_is_refused(read, text, words):
    with pytest.raises(capopt.InputError, match=words):
        read(text)


def test_a_file_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(elements, "MAX_ELEMENTS", 5)
    with pytest.raises(capopt.InputError, match="the limit is 5 elements"):
        read(railml(ONE))
