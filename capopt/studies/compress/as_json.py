from typing import Any

from capopt.formats.results.result_json import picked
from capopt.results.compression import Compression


def fields(compression: Compression) -> dict[str, Any]:
    own = picked(compression, "peak limit headline worst notes sections too_close")
    return picked(compression.instance, "name period_s") | own
