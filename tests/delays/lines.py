"""Small lines whose delays can be worked out by hand."""

import math

import capopt

LATE_STARTS = {"chance": 0.5, "mean": 4}


def one_section(period=5, **train):
    """One train a cycle, 3 minutes of headway, and the rest of the cycle as its buffer."""
    train = {"id": "t", "run": [10], "departs": ["00:00"], "delay": LATE_STARTS} | train
    points = [{"id": "A"}, {"id": "B"}]
    return capopt.load({"period": period, "headway": 3, "points": points, "trains": [train]})


def chance_within(late_s, buffer_s):
    """On that line: no train k cycles earlier started more than k buffers later than this."""
    return math.prod(1 - 0.5 * math.exp(-(late_s + 0.5 + k * buffer_s) / 240) for k in range(900))


def meet(spare_loop=True, **more):
    """Ten minutes a section, A to E. The trains start together and cross at C, a minute each."""
    train = {"run": [10] * 4, "stops": {"C": 1}, "departs": ["00:00"], "delay": LATE_STARTS}
    loops = {"B": 0, "C": 1, "D": int(spare_loop)}
    return {
        "period": 180,
        "headway": 3,
        "tracks": 1,
        "points": [{"id": name, "loops": loops.get(name, 0)} for name in "ABCDE"],
        "trains": [{"id": "up", "from": "E", "to": "A"} | train, {"id": "down"} | train],
    } | more


def two_speeds(**slow):
    """The buffer behind the slow train matters more than that behind the punctual fast one."""
    return capopt.load(
        {
            "headway": 3,
            "points": [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}],
            "trains": [
                {"id": "fast", "run": [6, 6], "delay": {"chance": 0.1, "mean": 1}},
                {"id": "slow", "run": [9, 9], "delay": {"chance": 0.6, "mean": 5}} | slow,
            ],
        }
    )
