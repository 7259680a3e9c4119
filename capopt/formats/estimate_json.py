"""An estimate as JSON. Its figures are not rounded."""

from typing import Any

from capopt.formats.results.result_json import result_fields
from capopt.results.estimate import Estimate, SectionCapacity

_SECTION_KEYS = {"first": "from", "last": "to", "first_km": "from_km", "last_km": "to_km"}


@result_fields.register
def _estimate(estimate: Estimate) -> dict[str, Any]:
    return {
        "options": {"compare": True} if estimate.compared else {},
        "name": estimate.name,
        "method": estimate.method,
        "headline": estimate.headline,
        "higher_is_better": estimate.higher_is_better,
        "interrupted": estimate.interrupted,
        "notes": list(estimate.notes),
        "methods": [
            vars(row) | {"taken": list(row.taken), "assumed": list(row.assumed)}
            for row in estimate.methods
        ],
        "inapplicable": [each._asdict() for each in estimate.inapplicable],
        "weakest": estimate.weakest and _section(estimate.weakest),
        "sections": [_section(section) for section in estimate.sections],
        "results": estimate.results,
        "working": [step._asdict() for step in estimate.working],
        "tables": [
            {**each._asdict(), "columns": list(each.columns), "rows": list(map(list, each.rows))}
            for each in estimate.listings
        ],
    }


def _section(section: SectionCapacity) -> dict[str, Any]:
    return {_SECTION_KEYS.get(key, key): value for key, value in vars(section).items()}
