"""What the results of the first release left out, made up as far as their other keys allow."""

import logging
from typing import Any


def completed(stored: dict[str, Any]) -> dict[str, Any]:
    """A later result holds its instance or says that it has none, and comes back as it is."""
    if "instance" in stored:
        return stored
    match stored["question"]:
        case "estimate" if stored["method"]:
            return {"instance": None, "findings": _findings(stored)} | stored
        case "site" if "today" not in stored:
            _warn("today's timetable")
            by_cycle = stored["options"].get("objective") != "trains"
            today = {"status": "feasible", "cycle_s": stored["today_cycle_s"], "options": {}}
            return {"today": today if by_cycle else {"status": "unknown", "options": {}}} | stored
        case "invest" if stored["options"].get("objective") == "trains" and _brief(stored):
            _warn("the trains behind its sensitivity")
            blank = {"recommended": None, "best": None}
            return stored | {"sensitivity": [row | blank for row in stored["sensitivity"]]}
        case "verify" if "checked" not in stored:
            return {"checked": _checked(stored)} | stored
        case "import":
            return {"text": ""} | stored
    return stored


def _warn(lost: str) -> None:
    logging.getLogger("capopt").warning("this older result does not hold %s.", lost)


def _brief(stored: dict[str, Any]) -> bool:
    return any(row["best"] and "trains" not in row["best"] for row in stored["sensitivity"])


def _findings(stored: dict[str, Any]) -> list[dict[str, Any]]:
    units = {step["value"]: step["unit"] for step in stored["working"]}
    better = {"higher_is_better": stored["higher_is_better"]}
    return [
        {"id": key, "name": key.replace("_", " ").capitalize(), "value": value}
        | {"unit": units.get(value, ""), **better}
        for key, value in stored["results"].items()
    ]


def _checked(stored: dict[str, Any]) -> list[dict[str, Any]]:
    found: dict[str, list[dict[str, Any]]] = {}
    for each in stored["conflicts"]:
        points = each["place"].split(" - ") if each["place"] else []
        found.setdefault(each["timetable"], []).append(each | {"points": points})
    clear = [("", list[dict[str, Any]]())] * (stored["timetables"] - len(found))
    empty = {"cycle_s": 0, "trains": []}
    return [
        {"label": label, "timetable": empty, "conflicts": conflicts}
        for label, conflicts in [*found.items(), *clear]
    ]
