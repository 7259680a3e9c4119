"""The recommendation in a few sentences, which claim no more than is proven."""

from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.report.view import amount
from capopt.results.investment import Entry, Investment
from capopt.studies.invest.comparison import against_today, carries, gain_words, not_established


def headline(study: Investment) -> str:
    best, objective = study.best, study.objective
    money = "" if study.budget is None else f" within a budget of {amount(study.budget)}"
    if study.status == "infeasible":
        return f"{_fit(study)} under no set of projects{money} (infeasible, proven)."
    if study.status == "unknown":
        return (
            f"No timetable was found under any set of projects{money} (unknown)."
            f"{_none_cheaper(study)}"
        )
    if not best.projects:
        if objective == "fit":
            text = f"{_fit(study)} on today's line, so nothing need be built (optimal, proven)."
            grows = any(each.max_count != each.count for each in study.instance.classes)
            more = " Only the least counts were tried; --objective trains asks how many more fit."
            return text + more * grows
        gains = "gains" if study.best_proven else "was found to gain"
        today = carries(objective, best.result)
        return f"No set of projects{money} {gains} anything on {today} {_proof(study)}."
    if not study.established:
        why = not_established(objective, study.today.result, best.gain, "The best set found")
        return f"A gain is not established for any set of projects{money} (not proven). {why}"
    found = "" if study.best_proven else " found"
    chosen = f"{listing(best.projects, 30)}, at a cost of {amount(best.cost)}"
    if objective == "fit":
        return (
            f"{_fit(study)} with {chosen}. That is the cheapest set{found} {_proof(study)}."
            f"{_none_cheaper(study)}"
        )
    gives = against_today(objective, best.result, study.today.result)
    if rival := study.rival:
        return _undecided(study, rival, money) + _first_that_fits(study)
    text = f"The best set{found}{money} is {chosen}. It gives {gives} {_proof(study)}."
    if not (best.status == study.today.status == "optimal") and (
        words := gain_words(objective, best.gain, best.result)
    ):
        text += f" It is proven that it {words}."
    return text + _first_that_fits(study)


def _first_that_fits(study: Investment) -> str:
    """Where today's line will not do, all that is spent beyond this only saves waiting."""
    first = study.frontier[0]
    if study.objective != "waiting" or study.today.result.timetable or first == study.best:
        return ""
    proven = study.frontier_proven or (study.proven_below_cost or 0) >= first.cost
    return (
        f" The cheapest set {'that fits' if proven else 'found to fit'} is "
        f"{listing(first.projects, 30)}, at a cost of {amount(first.cost)}, with "
        f"{format_minutes(first.waiting_s or 0)} of waiting."
    )


def _undecided(study: Investment, rival: Entry, money: str) -> str:
    """Building pays, but the dearest step's lead on a cheaper one may be noise of the search."""

    def said(entry: Entry) -> str:
        words = gain_words(study.objective, entry.gain, entry.result)
        text = f"{listing(entry.projects, 30)} (cost {amount(entry.cost)})"
        text += f" gives {carries(study.objective, entry.result)}"
        return text + f", and {words}" * bool(words)

    return (
        f"Building gains on today's line, but which set is best{money} is not established "
        f"(not proven). {said(study.best)}. The cheaper {said(rival)}; it may do as well."
    )


def _fit(study: Investment) -> str:
    if cycle_s := study.today.result.options.cycle_s:
        return f"The trains fit a cycle of {format_minutes(cycle_s)}"
    return "The least counts fit the period" if study.objective == "trains" else "The trains fit"


def _proof(study: Investment) -> str:
    if study.status == "optimal":
        return "(optimal, proven)"
    if study.best_proven:
        return "(proven, though some other rows are not)"
    return "(not proven: time ran out)"


def _none_cheaper(study: Investment) -> str:
    cost = study.proven_below_cost
    return f" No set that costs less than {amount(cost)} will do." if cost else ""
