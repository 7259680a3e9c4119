from typing import Any

from capopt.formats.results.result_json import picked
from capopt.railway.checker import Conflict
from capopt.results.verification import Verification


def fields(verification: Verification) -> dict[str, Any]:
    conflicts = [
        {"timetable": checked.label} | _conflict(conflict)
        for checked in verification.checked
        for conflict in checked.conflicts
    ]
    return {
        "name": verification.instance.name,
        **picked(verification, "valid timetables"),
        "conflicts": conflicts,
        "breaches": [_conflict(each) for each in verification.breaches],
    }


def _conflict(conflict: Conflict) -> dict[str, Any]:
    said = picked(conflict, "rule rule_name trains place time_s message")
    return said | {"place": conflict.place or None}
