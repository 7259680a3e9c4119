from typing import Any

from capopt.formats.results.result_json import options_given, picked, train_rows
from capopt.results.simulation import Simulation

_FIGURES = (
    "punctuality punctuality_ci mean_entry_delay_s mean_entry_delay_s_ci "
    "mean_exit_delay_s mean_exit_delay_s_ci grows_without_end"
)


def fields(answer: Simulation) -> dict[str, Any]:
    options = options_given(answer.options) | picked(answer, "dispatch threshold_s seed")
    more = "precise cycles_run most_punctuality assumed all_trains by_direction by_class"
    if answer.days is not None:
        options["days"] = answer.days
    if answer.late:
        options["late"] = dict(answer.late)
        more = "total_exit_delay_s recovery_time_s delayed_count"
    if answer.target_percent is not None:
        options["target_percent"] = answer.target_percent
        more += " unbuffered_cycle_s even_cycle_s even curve"
    rate = answer.trains_per_hour
    return {
        "options": options,
        **picked(answer, "name status origin cycle_s bound_s counts"),
        "trains_per_hour": rate and round(rate, 2),
        **picked(answer, f"trains_per_hour_by_direction waiting_s {_FIGURES} {more}"),
        **picked(answer, "knock_on interrupted"),
        "trains": train_rows(answer.trains),
    }
