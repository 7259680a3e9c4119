from typing import Any

from capopt.formats.results.result_json import picked, result_fields
from capopt.results.result import Result


def fields(result: Result) -> dict[str, Any]:
    return result_fields(result, **picked(result, "value value_bound"))
