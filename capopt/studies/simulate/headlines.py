"""A simulation's answer in a sentence or two."""

from capopt.railway.durations import format_minutes
from capopt.report.timetable_blocks import counted
from capopt.results.simulation import DelayFigures, Simulation
from capopt.simulation.engine import can_reorder

_ROUGH = 0.02


def headline(answer: Simulation) -> str:
    most = 1 if answer.most_punctuality is None else answer.most_punctuality
    if 100 * most < (answer.target_percent or 0):
        return _late_starts_miss(answer)
    if answer.status == "infeasible":
        return "The trains have no timetable, so there is nothing to run (infeasible, proven)."
    if answer.target_percent is not None:
        return _at_target(answer)
    if answer.cycle_s is None:
        return "No timetable was found in time, so there is nothing to run (unknown)."
    if answer.status == "unknown":
        return "The time ran out before anything could be measured (unknown)."
    if answer.late:
        return _after_late_trains(answer)
    if answer.all_trains is None:
        helped = answer.dispatch == "adaptive" and can_reorder(answer.instance)
        return (
            "Delay grows without end, so there is no punctuality to give: the timetable does not "
            f"win back what late starts cost{', even with the dispatcher' * helped}."
        )
    rough = " The run was too short to settle." * (answer.punctuality_ci > _ROUGH)
    return f"{_punctual(answer)}. {_absorbs(answer.all_trains)}{rough}"


def _punctual(answer: Simulation) -> str:
    return (
        f"{answer.punctuality:.1%} ± {100 * answer.punctuality_ci:.1f} of trains arrive within "
        f"{format_minutes(answer.threshold_s)} of their time"
    )


def _absorbs(figures: DelayFigures) -> str:
    if not (figures.mean_entry_delay_s or figures.mean_exit_delay_s):
        return "No train is late."
    verdict = "adds to delay" if figures.mean_added_delay_s > 0 else "absorbs delay"
    if abs(figures.mean_added_delay_s) <= figures.mean_added_delay_s_ci:
        verdict = "neither adds to delay nor absorbs it"
    return (
        f"The line {verdict}: the mean is {format_minutes(figures.mean_entry_delay_s)} on entry "
        f"and {format_minutes(figures.mean_exit_delay_s)} on exit."
    )


def _after_late_trains(answer: Simulation) -> str:
    named = " and ".join(
        f"{train} starting {format_minutes(s)} late" for train, s in answer.late.items()
    )
    if answer.total_exit_delay_s is None:
        return f"With {named}, the line never recovers: the delay passes from cycle to cycle."
    total = (
        f"{counted(answer.delayed_count or 0, 'train arrives', 'trains arrive')} late, by "
        f"{format_minutes(answer.total_exit_delay_s)} in all"
    )
    return (
        f"With {named}, {total if answer.delayed_count else 'no train arrives late'}. "
        f"The line recovers {format_minutes(answer.recovery_time_s or 0)} after the planned start."
    )


def _late_starts_miss(answer: Simulation) -> str:
    return (
        f"No timetable is {answer.target_percent:g}% punctual (infeasible, proven): late starts "
        f"alone leave at most {answer.most_punctuality:.1%} of trains within "
        f"{format_minutes(answer.threshold_s)}, even with all their recovery and max_wait."
    )


def _at_target(answer: Simulation) -> str:
    target = f"{answer.target_percent:g}% punctual"
    if answer.cycle_s is None or answer.all_trains is None:
        best = max(answer.curve, key=lambda point: point.punctuality, default=None)
        tried = (
            f" The best that was tried is about {best.punctuality:.1%} punctual, in a cycle of "
            f"{format_minutes(best.cycle_s)}." if best else ""
        )  # fmt: skip
        return f"No timetable was found that is {target}, and none was ruled out (unknown).{tried}"
    measured = f"On unseen draws, {_punctual(answer)}"
    if 100 * answer.punctuality < (answer.target_percent or 0):
        measured += ", which meets the target only to within that interval"
    if answer.waiting_s:
        mean = format_minutes(answer.waiting_s / len(answer.trains))
        measured += f". Planned waiting adds a mean of {mean} to a journey"
    cycle = f"a cycle of {format_minutes(answer.cycle_s)}"
    if answer.unbuffered_cycle_s is None:
        return f"Yes: the trains can be {target} in {cycle}. {measured}."
    return (
        f"{answer.trains_per_hour:.2f} trains an hour can be {target}, in {cycle} (not proven "
        f"the shortest). {measured}."
    )
