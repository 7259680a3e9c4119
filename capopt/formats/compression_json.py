"""A compression as JSON."""

from typing import Any

from capopt.formats.results.result_json import result_fields
from capopt.results.compression import ClosePair, CompressedSection, Compression


@result_fields.register
def _compression(compression: Compression) -> dict[str, Any]:
    return {
        "name": compression.instance.name,
        "period_s": compression.instance.period_s,
        "peak": compression.peak,
        "limit": compression.limit,
        "headline": compression.headline,
        "worst": compression.worst and _entry(compression.worst),
        "notes": list(compression.notes),
        "sections": [_entry(section) for section in compression.sections],
        "too_close": [_entry(pair) for pair in compression.too_close],
    }


def _entry(entry: CompressedSection | ClosePair) -> dict[str, Any]:
    keys = {"first": "from", "last": "to"}
    return {keys.get(key, key): value for key, value in vars(entry).items()}
