from typing import Any

from capopt.formats.results.result_json import picked, result_fields
from capopt.results.result import Result


def fields(result: Result) -> dict[str, Any]:
    own = picked(result, "value value_bound practical_trains")
    return result_fields(result, **own) | picked(result, "in_the_way")
