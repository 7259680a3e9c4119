from typing import Any

from capopt.formats.results.result_json import carried, options_given, picked, train_rows
from capopt.results.investment import Siting


def fields(study: Siting) -> dict[str, Any]:
    options = picked(study, "loops step_km") | options_given(study.best.options)
    if study.step_min:
        options["step_min"] = study.step_min
    if study.objective not in ("cycle", "fit"):
        options["objective"] = study.objective
    return {
        "options": options,
        "name": study.instance.name,
        **picked(
            study, "status positions_km positions_min cycle_s bound_s best_proven gain unused"
        ),
        **picked(study, "value today_cycle_s"),
        **carried(study.best),
        **picked(study, "interrupted profile"),
        "trains": train_rows(study.best.trains),
    }
