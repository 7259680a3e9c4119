"""The checker rejects a timetable that is broken in each rule, and only for that rule."""

import random
from dataclasses import replace
from itertools import product

import pytest

import capopt
from capopt.railway.checker import conflicts
from capopt.railway.timetable import Call, Timetable, Train
from tests.tiny import tiny


def line(trains, middle=None, **keys):
    points = [{"id": "A"}, {"id": "B", **(middle or {})}, {"id": "C"}]
    classes = [{"run": ["100s", "100s"], **train} for train in trains]
    return capopt.load(
        {"headway": "30s", "clearing": "10s", "points": points, "trains": classes, **keys}
    )


def train(name, start_s, stand_s=0, runs_s=(100, 100), route="ABC"):
    arrive_s = start_s + runs_s[0]
    end_s = arrive_s + stand_s + runs_s[1]
    times = ((start_s, start_s), (arrive_s, arrive_s + stand_s), (end_s, end_s))
    calls = tuple(Call(point, *pair) for point, pair in zip(route, times, strict=True))
    return Train(name, name[0], start_s, calls)


def broken(instance, *trains, cycle_s=1000):
    return {conflict.rule for conflict in conflicts(instance, Timetable(cycle_s, trains))}


def test_running_time_is_exact():
    instance = line([{"id": "x"}])
    assert [broken(instance, train("x", 0, runs_s=(s, 100))) for s in (99, 100, 101)] == [
        {1},
        set(),
        {1},
    ]


@pytest.mark.parametrize(
    ("middle", "keys", "expected"),
    [
        ({}, {}, {2}),
        ({"loops": 1}, {}, set()),
        ({"hold": True}, {}, set()),
        ({"loops": 1, "loop_length": 499}, {}, {2}),
        ({"loops": {"backward": 1}}, {}, {2}),
        ({}, {"sections": [{"from": "A", "to": "B", "tracks": 1}]}, set()),
    ],
)
def test_a_train_waits_only_at_a_loop_that_fits_a_hold_or_a_change_of_track(middle, keys, expected):
    instance = line([{"id": "x", "max_wait": 5, "length": 500}], middle, **keys)
    assert broken(instance, train("x", 0, stand_s=1)) == expected


def test_a_dwell_cannot_be_cut_short():
    assert broken(line([{"id": "x", "stops": {"B": "20s"}}]), train("x", 0, stand_s=19)) == {2}


def test_a_halt_costs_its_losses_and_they_count_towards_max_wait():
    instance = line(
        [{"id": "x", "max_wait": "20s", "brake_loss": "5s", "start_loss": "7s"}], {"loops": 1}
    )
    assert broken(instance, train("x", 0, 8, (105, 107))) == set()
    assert broken(instance, train("x", 0, 9, (105, 107))) == {3}
    assert broken(instance, train("x", 0, 8)) == {3}
    assert broken(instance, train("x", 0, 0, (105, 107))) == {1}


def test_the_headway_holds_on_entering_on_leaving_and_across_the_cycles_end():
    instance = line([{"id": "x"}, {"id": "y", "run": ["100s", "50s"]}])

    def behind(start_s):
        return broken(instance, train("x", 0), train("y", start_s, runs_s=(100, 50)))

    assert [behind(s) for s in (79, 80, 970, 971)] == [{4}, set(), set(), {4}]


def test_a_train_keeps_its_distance_from_its_own_next_copy():
    assert broken(line([{"id": "x"}]), train("x", 0), cycle_s=29) == {4}


def test_a_pairs_headway_reaches_past_the_train_between():
    instance = line([{"id": "x"}, {"id": "y"}, {"id": "z"}], headways={"x": {"z": "61s"}})
    assert broken(instance, train("x", 0), train("y", 30), train("z", 60)) == {4}


def test_single_track_is_entered_only_once_it_has_cleared():
    instance = line([{"id": "x"}, {"id": "y", "from": "C", "to": "A"}], tracks=1)
    assert [broken(instance, train("x", 0), train("y", s, route="CBA")) for s in (209, 210)] == [
        {5},
        set(),
    ]


def test_the_next_train_may_arrive_in_the_very_second_that_the_track_clears():
    instance = line([{"id": "x", "count": 2, "stops": {"B": "50s"}}])
    assert [broken(instance, train("x1", 0, 50), train("x2", s, 50)) for s in (59, 60)] == [
        {6},
        set(),
    ]


def test_two_trains_too_long_for_the_loop_cannot_share_a_station():
    def with_length(length):
        classes = [{"id": "x", "count": 2, "stops": {"B": "50s"}, "length": length}]
        return broken(
            line(classes, {"loops": 1, "loop_length": 500}), train("x1", 0, 50), train("x2", 40, 50)
        )

    assert (with_length(500), with_length(501)) == (set(), {6})


def test_a_class_keeps_its_order_and_overtakes_are_limited():
    overtaken = (train("x1", 0, 100), train("y1", 30), train("y2", 60))
    classes = [{"id": "x", "max_wait": 5}, {"id": "y", "count": 2}]
    assert broken(line(classes, {"loops": 1}, max_overtakes=2), *overtaken) == set()
    assert broken(line(classes, {"loops": 1}, max_overtakes=1), *overtaken) == {7}
    own = line([{"id": "x", "count": 2, "max_wait": 5}], {"loops": 1})
    assert broken(own, train("x1", 0, 60), train("x2", 30)) == {7}


def test_even_spacing_allows_less_than_one_second_more_than_its_tolerance():
    instance = line([{"id": "x", "count": 2, "even_within": 0}])

    def at(start_s, cycle_s):
        return broken(instance, train("x1", 0), train("x2", start_s), cycle_s=cycle_s)

    assert [at(500, 1000), at(501, 1000), at(501, 1001), at(502, 1001)] == [set(), {8}, set(), {8}]


def test_the_trains_must_be_those_of_the_instance():
    instance = line([{"id": "x", "count": 2}])
    assert broken(instance, train("x1", 0)) == {0}
    assert broken(instance, train("x1", 0), train("x1", 500)) == {0}
    assert broken(instance, train("x1", 0), train("z", 500)) == {0}
    assert broken(instance, train("x1", 0), train("x2", 500, route="CBA")) == {0}
    assert broken(instance, train("x1", 0), train("x2", 1500)) == {0}


@pytest.mark.parametrize("seed", range(300))
def test_station_tracks_equal_trying_every_assignment_second_by_second(seed):
    chance = random.Random(seed)
    cycle_s, loops = chance.randint(20, 70), chance.randint(1, 2)
    visits = [
        (chance.randrange(cycle_s), chance.choice([0, 5, 15, 30]), chance.random() < 0.3)
        for _ in range(chance.randint(1, 5))
    ]
    classes = [{"id": "abcde"[n], "length": 900 * long} for n, (*_, long) in enumerate(visits)]
    instance = line(classes, {"loops": loops, "loop_length": 500})
    trains = [train("abcde"[n], start_s, stand_s) for n, (start_s, stand_s, _) in enumerate(visits)]

    def most_at_once(chosen):
        seconds = [
            s % cycle_s for start, stand, _ in chosen for s in range(start, start + stand + 10)
        ]
        return max(map(seconds.count, seconds), default=0)

    possible = most_at_once(visits) <= 1 + loops
    if any(long for *_, long in visits):
        possible = any(
            most_at_once([v for v, main in zip(visits, plan, strict=True) if main]) <= 1
            and most_at_once([v for v, main in zip(visits, plan, strict=True) if not main]) <= loops
            for plan in product(*([True] if long else [True, False] for *_, long in visits))
        )
    assert (6 not in broken(instance, *trains, cycle_s=cycle_s)) == possible


@pytest.mark.parametrize("seed", range(40))
def test_an_optimal_timetable_breaks_when_squeezed_or_when_one_time_moves(seed):
    result = capopt.solve(tiny(seed, most_trains=5), workers=1)
    timetable, chance = result.timetable, random.Random(seed)
    assert conflicts(result.instance, replace(timetable, cycle_s=timetable.cycle_s - 1))
    moved = chance.choice(timetable.trains)
    point, arrive_s, depart_s = moved.times[-1]
    late = replace(moved, times=(*moved.times[:-1], Call(point, arrive_s + 1, depart_s + 1)))
    trains = tuple(late if each is moved else each for each in timetable.trains)
    found = conflicts(result.instance, replace(timetable, trains=trains))
    assert any(
        each.rule in (1, 3) and each.trains == (moved.id,) and each.points[-1:] == (point,)
        for each in found
    )


@pytest.mark.parametrize("seed", range(60))
def test_screening_hides_no_conflict(monkeypatch, seed):
    from capopt.railway.checker import movements

    instance, chance = tiny(seed, most_trains=5, most_points=5), random.Random(seed)
    valid = capopt.solve(instance, solver="greedy", workers=1).timetable
    shaken = []
    for _ in range(20):
        moved, shift_s = chance.choice(valid.trains), chance.randint(-4, 4)
        step = chance.randrange(len(moved.times))
        later = [
            Call(p, a + shift_s * (n > step), d + shift_s * (n >= step))
            for n, (p, a, d) in enumerate(moved.times)
        ]
        trains = tuple(replace(t, times=tuple(later)) if t is moved else t for t in valid.trains)
        shaken.append(Timetable(valid.cycle_s + chance.choice([0, 0, 1, 9]), trains))
    plain = [conflicts(instance, timetable) for timetable in shaken]
    monkeypatch.setattr(movements, "_CALLS_WORTH_SCREENING", 0)
    assert [conflicts(instance, timetable) for timetable in shaken] == plain
