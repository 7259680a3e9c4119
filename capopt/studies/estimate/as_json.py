"""An estimate as JSON. Its figures are not rounded."""

from typing import Any

from capopt.formats.results.result_json import picked, plain
from capopt.results.estimate import Estimate


def fields(estimate: Estimate) -> dict[str, Any]:
    return {
        "options": {"compare": True} if estimate.compared else {},
        **picked(estimate, "name method headline higher_is_better interrupted notes"),
        **picked(estimate, "methods inapplicable weakest sections results working"),
        "tables": plain(estimate.listings),
    }
