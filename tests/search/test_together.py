"""The methods together: when path repair begins, and that a search does not wait for a compiler."""

import subprocess
import sys
from threading import Event

import pytest

import capopt
from capopt.railway.checker import conflicts
from capopt.solvers.budget import budgeted
from capopt.solvers.cpsat.agenda import Agenda, Band
from capopt.solvers.cpsat.bands import Bands
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.portfolio import Job, Method, run_all
from capopt.solvers.repair import compiling, search
from tests.paths import INSTANCES


def test_a_line_that_is_proven_at_once_never_imports_numba():
    path = str(INSTANCES / "speed/corridor-08x02.yaml")
    script = (
        "import sys, capopt\n"
        f"result = capopt.solve({path!r}, deterministic=True)\n"
        "print(result.status, 'numba' in sys.modules)"
    )
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=INSTANCES.parent
    )
    assert ran.stdout.split() == ["optimal", "False"]


def repaired(seed):
    traffic, outcome = Traffic(capopt.load(INSTANCES / "single/even-40x10.yaml")), Outcome()
    with budgeted(0.5, seed=seed, deterministic=True) as budget:
        run_all([search.Repair(traffic, outcome, budget, lambda: True)], lambda: False, budget)
    assert conflicts(traffic.instance, outcome.timetable) == []
    return outcome.timetable


def test_an_evenly_spaced_mix_is_found_from_a_fraction_and_the_same_each_time():
    first = repaired(seed=1)
    # The greedy heuristic needs over 52,000 s.
    assert first.cycle_s < 42_000
    assert first == repaired(seed=1)


def test_a_search_ends_with_an_answer_though_the_loops_are_still_being_compiled(monkeypatch):
    monkeypatch.setattr(compiling._Compiler, "ready", lambda _: False)
    monkeypatch.setattr(compiling._Compiler, "busy", True)
    result = capopt.solve(INSTANCES / "single/even-40x10.yaml", time_limit_s=1, workers=2)
    assert search._compiling()
    assert result.status == "feasible" and result.method != "repair"


@pytest.mark.parametrize(
    ("bound_s", "too_hard", "has_found", "claim"),
    [
        (6800, [], True, 0.1),
        (6800, [Band(7000, 7000)], True, 0.1),
        (6800, [], False, 1),
        (6800, [Band(6800, 7000)], True, 1),
        (5200, [], True, 1),
    ],
)
def test_path_repair_gives_way_only_while_the_exact_model_closes_in(
    bound_s, too_hard, has_found, claim
):
    traffic, outcome = Traffic(capopt.load(INSTANCES / "single/single-12x05.yaml")), Outcome()
    agenda = Agenda(bound_s, 7247)
    for band in too_hard:
        agenda.give_up(band)
    with budgeted(1, deterministic=True) as budget:
        bands = Bands(traffic, (), outcome, agenda, budget)
        repair = search.Repair(traffic, outcome, budget, lambda: True, lambda: bands.closing)
        repair.has_found = has_found
        assert repair.claim() == claim


class Counting(Method):
    def __init__(self, share, job_s):
        self.share, self.job_s, self.used_s = share, job_s, 0

    def claim(self):
        return self.share

    def job(self, budget):
        def work(unwanted: Event):
            budget.charge(self.job_s)
            self.used_s += self.job_s
            return lambda: None

        return Job(work)


def test_methods_get_time_as_they_claim_it_however_long_their_jobs():
    methods = [Counting(3, 1), Counting(1, 5), Counting(0, 1)]
    with budgeted(200, deterministic=True) as budget:
        run_all(methods, lambda: False, budget)
    assert [each.used_s for each in methods] == [150, 50, 0]
