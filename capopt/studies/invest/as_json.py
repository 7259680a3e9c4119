from typing import Any

from capopt.formats.results.result_json import carried, options_given, picked, plain, train_rows
from capopt.results.investment import Entry, Investment
from capopt.results.punctuality import PunctualityRanking
from capopt.studies.invest import punctuality_view


def fields(study: Investment | PunctualityRanking) -> dict[str, Any]:
    if isinstance(study, PunctualityRanking):
        return punctuality_view.fields(study)
    options = options_given(study.today.result.options)
    if study.budget is not None:
        options["budget"] = plain(study.budget)
    if study.objective not in ("cycle", "fit"):
        options["objective"] = study.objective
    sensitivity = [
        picked(each, "change survives")
        | {"recommended": _brief(each.recommended), "best": _brief(each.best)}
        for each in study.sensitivity
    ]
    return {
        "options": options,
        "name": study.instance.name,
        **picked(
            study, "status established best_proven frontier_proven proven_below_cost interrupted"
        ),
        "sensitivity": sensitivity,
        "best": _entry(study.best),
        "today": _entry(study.today),
        "frontier": [_entry(entry) for entry in study.frontier],
        "alternatives": {name: _entry(entry) for name, entry in study.alternatives.items()},
        "singles": {name: _entry(entry) for name, entry in study.singles.items()},
    }


def _brief(entry: Entry | None) -> dict[str, Any] | None:
    if entry is None:
        return None
    return picked(entry, "projects cost status cycle_s value waiting_s result")


def _entry(entry: Entry) -> dict[str, Any]:
    return {
        **picked(entry, "projects cost estimate_s"),
        **picked(entry.result, "status cycle_s bound_s value value_bound"),
        **picked(entry, "waiting_bound_s gain"),
        **carried(entry.result),
        "trains": train_rows(entry.result.trains),
    }
