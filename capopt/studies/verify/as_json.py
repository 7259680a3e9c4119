from typing import Any

from capopt.formats.results.result_json import picked
from capopt.results.verification import Verification


def fields(verification: Verification) -> dict[str, Any]:
    conflicts = [
        {"timetable": checked.label}
        | picked(conflict, "rule rule_name trains place time_s message")
        | {"place": conflict.place or None}
        for checked in verification.checked
        for conflict in checked.conflicts
    ]
    return {
        "name": verification.instance.name,
        **picked(verification, "valid timetables warnings"),
        "conflicts": conflicts,
    }
