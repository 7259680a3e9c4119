"""The simulator against its targets: `python -m tests.benchmarks.delays [PART...]`.

The parts are speed, dispatcher and buffers.
"""

import logging
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import capopt
from capopt.report.charts.punctuality import uic_per_hour
from capopt.simulation.records import EXIT_S, PUNCTUAL
from capopt.solvers.budget import budgeted
from capopt.studies.simulate.even_buffers import with_buffer
from capopt.studies.simulate.late_starts import with_late_starts
from capopt.studies.simulate.measuring import Conditions, run_until
from capopt.studies.simulate.subject import as_run
from tests.paths import INSTANCES

DACHENG = INSTANCES / "studies/dacheng-day.yaml"
FREIGHTS = {"freight-down": 10, "freight-up": 10}
AS_FREIGHT = [f"{name}=freight" for name in FREIGHTS]
MOST_S = {"planned": 5, "adaptive": 60}
SINGLE_TRACK = (
    "delays/branch-line", "rules/single-track", "rules/part-double", "studies/dacheng-pair",
    "invest/single-track-upgrades",
)  # fmt: skip
TARGETS = {
    "pyeongtaek-osong": 75,
    "rules/four-speeds-one-loop": 85,
    "caltrain-peak": 75,
    "rules/single-track": 80,
    "speed/corridor-08x02": 85,
}
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def dacheng() -> capopt.Result:
    return capopt.solve(capopt.load(DACHENG).with_counts(FREIGHTS), time_limit_s=15)


def command(*arguments: object, **variables: str) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak MiB of the whole command.

    A child's peak begins at its parent's, so a small process in between does the measuring.
    """
    line = [sys.executable, "-c", MEASURE, sys.executable, "-m", "capopt", *map(str, arguments)]
    began = time.monotonic()
    printed = subprocess.check_output(line, env=os.environ | variables, stderr=subprocess.DEVNULL)
    cpu_s, kib = map(float, printed.split())
    return time.monotonic() - began, cpu_s, kib / 2**10


def speed() -> bool:
    """The first run has an empty cache, and so compiles."""
    met = True
    print("Dispatch     Days  Seconds    CPU   MiB")
    with tempfile.TemporaryDirectory() as folder:
        capopt.save(dacheng(), result := Path(folder, "result.json"))
        flags = [f"--delays={each}" for each in AS_FREIGHT] + ["--time-limit", 900]
        for dispatch, days in (
            ("adaptive", 1), ("planned", 1000), ("planned", 100_000), ("adaptive", 1000),
            ("adaptive", 4000),
        ):  # fmt: skip
            asked = ("simulate", DACHENG, result, "--dispatch", dispatch, "--days", days, *flags)
            seconds, cpu_s, mib = command(*asked, NUMBA_CACHE_DIR=folder)
            note = {1: "first run", 1000: f"target {MOST_S[dispatch]} s"}.get(days, "")
            print(f"{dispatch:9}{days:8,}{seconds:9.1f}{cpu_s:7.1f}{mib:6.0f}  {note}", flush=True)
            met &= days != 1000 or seconds < MOST_S[dispatch]
    return met


def dispatcher() -> bool:
    """Timetables with 2 minutes of even buffer, and both ways of dispatching on the same draws."""
    solved = dacheng()
    cases = [
        ("studies/dacheng-day", with_late_starts(solved.instance, AS_FREIGHT)[0], solved.timetable)
    ]
    for name in SINGLE_TRACK:
        instance = with_late_starts(capopt.load(INSTANCES / f"{name}.yaml"), ())[0]
        with budgeted(10) as budget:
            cases.append((name, instance, with_buffer(instance, 120, None, budget).timetable))
    print(f"{'Line':30}Planned   Gain (points)   Exit delay (s)   Change (s)")
    met = True
    for name, instance, timetable in cases:
        layout = as_run(instance, timetable)
        kept, moved = (Conditions(each, 300, 0).runs(layout) for each in ("planned", "adaptive"))
        with budgeted(900) as budget:
            run_until([kept, moved], lambda runs=moved: runs.trains >= 40_000, budget)
        gain, change = (moved.less(kept, column) for column in (PUNCTUAL, EXIT_S))
        print(
            f"{name:30}{kept.mean(PUNCTUAL).mean:7.1%}{100 * gain.mean:+9.1f} ± {100 * gain.ci:.1f}"
            f"{kept.mean(EXIT_S).mean:14.0f}{change.mean:+13.1f} ± {change.ci:.1f}",
            flush=True,
        )
        met &= change.mean < change.ci
    return met


def buffers() -> bool:
    """On double track no train may wait, so that no gain comes from longer journeys."""
    print(f"{'Line':28}Target  Trains an hour: placed   even  UIC 406  Punctual  Gain  Waiting")
    met = True
    for name, percent in TARGETS.items():
        instance = capopt.load(INSTANCES / f"{name}.yaml")
        if all(section.tracks == 2 for section in instance.line.sections):
            classes = tuple(replace(each, max_wait_s=0) for each in instance.classes)
            instance = replace(instance, classes=classes)
        # Were all classes late alike, even buffers would be about the best there are.
        slowest = max(instance.running, key=lambda each: each.journey_s).id
        delays = ["suburban", f"{slowest}=freight"]
        answer = capopt.simulate(instance, target_percent=percent, delays=delays)
        if answer.status != "feasible":
            print(f"{name:28}{percent:5}%  {answer.status}")
            continue
        per_cycle, even = instance.train_count * 3600, answer.even
        gain = f"{100 * even.gain:+.1f} ± {100 * even.gain_ci:.1f}" if even else "-"
        print(
            f"{name:28}{percent:5}%{answer.trains_per_hour:24.2f}"
            f"{per_cycle / (answer.even_cycle_s or float('nan')):7.2f}"
            f"{uic_per_hour(answer):9.2f}{answer.punctuality:10.1%}  {gain}"
            f"  {answer.waiting_s} s against {even and even.waiting_s} s",
            flush=True,
        )
        met &= not even or even.gain + even.gain_ci >= 0
    return met


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    parts = {each.__name__: each for each in (speed, dispatcher, buffers)}
    results = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(results))
