import json

import pytest

import capopt
from tests.importing.feeds import points, starts, trains


def graphic(*trainruns):
    """A trainrun is its own keys, then legs of (from, departure, to, arrival) in minutes.

    The way back mirrors the minutes. A train that leaves as it arrives does not stop.
    """
    nodes = {
        key: {"id": ord(key), "betriebspunktName": key, "fullName": f"{key}dorf", "ports": []}
        | {"transitions": []}
        for key in "ABCD"
    }
    sections, runs = [], []
    for number, (keys, *legs) in enumerate(trainruns):
        runs.append({"id": number, "name": str(number), "categoryId": 0, "frequencyId": 60} | keys)
        for step, (source, depart, target, arrive) in enumerate(legs):
            key = len(sections)
            times = {
                "sourceDeparture": depart,
                "targetArrival": arrive,
                "targetDeparture": 240 - arrive,
                "sourceArrival": 240 - depart,
            }
            sections.append(
                {"id": key, "trainrunId": number, "travelTime": {"time": arrive - depart}}
                | {"sourceNodeId": ord(source), "targetNodeId": ord(target)}
                | {name: {"time": t % 60, "consecutiveTime": t} for name, t in times.items()}
            )
            nodes[source]["ports"].append({"id": 2 * key, "trainrunSectionId": key})
            nodes[target]["ports"].append({"id": 2 * key + 1, "trainrunSectionId": key})
            if step:
                ports = {"port1Id": 2 * key, "port2Id": 2 * key - 1}
                passes = legs[step - 1][3] == depart
                nodes[source]["transitions"].append(ports | {"isNonStopTransit": passes})
    metadata = {
        "trainrunCategories": [
            {"id": 0, "shortName": "IC", "sectionHeadway": 2},
            {"id": 1, "shortName": "G", "sectionHeadway": 4},
        ],
        "trainrunFrequencies": [
            {"id": 30, "frequency": 30},
            {"id": 60, "frequency": 60},
            {"id": 121, "frequency": 120, "offset": 60},
        ],
        "trainrunTimeCategories": [{"id": 1, "dayTimeInterval": [{"from": 360, "to": 480}]}],
    }
    nodes = list(nodes.values())
    return {"nodes": nodes, "trainrunSections": sections, "trainruns": runs, "metadata": metadata}


LEGS = (("A", 50, "B", 65), ("B", 67, "C", 140))
THERE = ("00:50", "Adorf", "Cdorf", [15, 73], {"Bdorf": 2})
BACK = ("00:40", "Cdorf", "Adorf", [73, 15], {"Bdorf": 2})


@pytest.fixture
def read(write):
    def run(data, last="C", **options):
        return capopt.import_timetable(write("net.json", json.dumps(data)), "A", last, **options)

    return run


def test_the_older_form_runs_both_ways_and_gives_the_headway(read):
    imported = read(graphic(({}, *LEGS)), both_directions=True)
    assert trains(imported) == [BACK, THERE]
    assert (imported.instance.period_s, imported.instance.headway_s) == (3600, 120)
    assert [each.id for each in imported.instance.classes] == ["IC 0", "IC 0-back"]
    assert "headway" not in {each.key for each in imported.assumptions}


def test_a_section_may_be_drawn_against_the_run(read):
    data = graphic(({}, *LEGS))
    swaps = (("source", "target"), ("target", "source"))
    data["trainrunSections"][1] = {
        next((key.replace(*swap) for swap in swaps if swap[0] in key), key): value
        for key, value in data["trainrunSections"][1].items()
    }
    assert trains(read(data, both_directions=True)) == [BACK, THERE]


def test_ports_and_consecutive_times_may_be_missing(read):
    data = graphic(({}, *LEGS))
    for node in data["nodes"]:
        del node["ports"], node["transitions"]
    for section in data["trainrunSections"]:
        section["sourceDeparture"]["consecutiveTime"] = None
    assert trains(read(data)) == [THERE]


def test_the_newer_form_has_one_way_trains_and_another_time_back(read):
    one_way = graphic(({"direction": "one_way"}, *LEGS))
    assert trains(read(one_way, both_directions=True)) == [THERE]
    uneven = graphic(({"direction": "round_trip"}, *LEGS))
    back = {"backwardTravelTime": {"time": 58}, "targetDeparture": {"time": 55}}
    uneven["trainrunSections"][1] |= back
    assert trains(read(uneven, both_directions=True))[1][:4] == (
        "00:55",
        "Cdorf",
        "Adorf",
        [58, 15],
    )


def test_the_period_holds_every_frequency(read):
    odd_hours = (("A", 110, "B", 125), ("B", 127, "C", 200))
    data = graphic(({"frequencyId": 121}, *odd_hours), ({"frequencyId": 30}, ("A", 5, "B", 25)))
    imported = read(data)
    assert imported.instance.period_s == 7200
    assert starts(imported) == ["00:05", "00:35", "01:05", "01:35", "01:50"]


def test_between_holds_peak_trains_to_their_hours(read):
    data = graphic(({"trainrunTimeCategoryId": 1}, *LEGS))
    assert starts(read(data, between=("05:00", "10:00"))) == ["06:50", "07:50"]


def test_a_non_stop_transit_is_a_passing_time(read):
    assert trains(read(graphic(({}, ("A", 0, "B", 7), ("B", 7, "C", 20)))))[0][3:] == ([7, 13], {})


def test_where_passes_are_drawn_a_direct_section_is_another_line(read):
    through = ({"frequencyId": 30}, ("A", 0, "B", 7), ("B", 7, "C", 20), ("C", 21, "D", 30))
    imported = read(graphic(through, ({}, ("A", 10, "C", 18), ("C", 19, "D", 28))), "D", via=["B"])
    assert points(imported) == ["Adorf", "Bdorf", "Cdorf", "Ddorf"]
    assert trains(imported)[1][:3] == ("00:19", "Cdorf", "Ddorf")


def test_a_category_with_a_longer_headway_keeps_it(read):
    instance = read(graphic(({}, *LEGS), ({"categoryId": 1}, ("A", 5, "B", 25)))).instance
    assert (instance.headway_s, instance.headways_s) == (120, {"G 1": {"IC 0": 240, "G 1": 240}})


def test_faults_are_named(read):
    with pytest.raises(capopt.InputError, match="not a Netzgrafik-Editor export"):
        read({"headway": 3})
    with pytest.raises(capopt.InputError, match='trainrun "0" has frequencyId 7'):
        read(graphic(({"frequencyId": 7}, *LEGS)))
    broken = graphic(({}, *LEGS))
    broken["nodes"][1]["transitions"][0]["port1Id"] = 99
    with pytest.raises(capopt.InputError, match="names port 99"):
        read(broken)


def test_an_offset_that_the_times_do_not_hold_is_added(read):
    data = graphic(({"frequencyId": 121}, ("A", 5, "C", 25)))
    for times in data["trainrunSections"][0].values():
        if isinstance(times, dict):
            times.pop("consecutiveTime", None)
    assert starts(read(data)) == ["01:05"]


def test_what_is_not_understood_is_said(read, caplog):
    assert starts(read(graphic(({"trainrunTimeCategoryId": 9}, *LEGS), ({},)))) == ["00:50"]
    assert "runs at all times" in caplog.text
    assert "no sections: IC 1" in caplog.text
    with pytest.raises(capopt.InputError, match="sideways"):
        read(graphic(({"direction": "sideways"}, *LEGS)))
