"""The textbook periodic-event MIP for the least waiting in Zhang's examples.

Their trains run the whole line one way and stand only at their stops. Stays are too short to fill
a station, so its tracks are not counted. This shares nothing with capopt but the instance.
"""

import math
from itertools import combinations, pairwise

import highspy

from capopt.railway.instance import Instance
from tests.benchmarks.baselines import Answer


def least_waiting_mip(instance: Instance, time_limit_s: float, workers: int, seed: int) -> Answer:
    """The least waiting found at a cycle of the period, and a lower bound on it."""
    mip, period_s = highspy.Highs(), instance.period_s
    options = {"output_flag": False, "time_limit": float(time_limit_s), "mip_rel_gap": 0.0}
    for name, value in (options | {"threads": workers, "random_seed": seed}).items():
        mip.setOptionValue(name, value)
    trains = [each for each in instance.classes for _ in range(each.count)]
    laps = 2 + max(each.journey_s + each.max_wait_s for each in trains) // period_s
    enters, leaves, waits = [], [], []
    for each in trains:
        enters.append([mip.addVariable(0, laps * period_s) for _ in each.run_s])
        leaves.append([mip.addVariable(0, laps * period_s) for _ in each.run_s])
        mip.addConstr(enters[-1][0] <= period_s * (len(enters) > 1))
        for step, run_s in enumerate(each.run_s):
            longest_s = (each.max_run_s or each.run_s)[step]
            mip.addConstr(run_s <= leaves[-1][step] - enters[-1][step] <= longest_s)
        for step, dwell_s in enumerate(each.dwell_s[1:-1], 1):
            most_s = 0 if dwell_s is None else max(each.max_dwell_s or 0, dwell_s)
            mip.addConstr((dwell_s or 0) <= enters[-1][step] - leaves[-1][step - 1] <= most_s)
        waits.append(leaves[-1][-1] - enters[-1][0] - each.journey_s)
        mip.addConstr(waits[-1] <= each.max_wait_s)

    def apart_s(leader: int, follower: int, step: int, event: str) -> int:
        ends = step in (0, len(trains[0].run_s))
        stops = (ends or trains[train].dwell_s[step] is not None for train in (leader, follower))
        key = "-".join(event if each else "pass" for each in stops)
        return max(instance.headway_s or 0, instance.station_headways_s.get(key, 0))

    for i, j in combinations(range(len(trains)), 2):
        for step in range(len(trains[0].run_s)):
            lap = 0 if trains[i] is trains[j] else mip.addIntegral(-laps, laps)
            for times, at, event in ((enters, step, "depart"), (leaves, step + 1, "arrive")):
                later = times[j][step] - times[i][step] + period_s * lap
                mip.addConstr(
                    apart_s(i, j, at, event) <= later <= period_s - apart_s(j, i, at, event)
                )
    for i, j in pairwise(range(len(trains))):
        if trains[i] is trains[j] and trains[i].even_within_s == 0:
            for step, dwell_s in enumerate(trains[i].dwell_s[:-1]):
                if not step or dwell_s is not None:
                    mip.addConstr(enters[j][step] - enters[i][step] == period_s / trains[i].count)
    mip.minimize(sum(waits))
    info = mip.getInfo()
    found = math.isfinite(info.objective_function_value)
    bound = math.ceil(max(info.mip_dual_bound, 0) - 1e-3)
    return round(info.objective_function_value) if found else None, bound
