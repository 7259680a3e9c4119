"""A result as a batch stores it: its usual JSON, with a key `batch` that says how it was made."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

STAMP_FORMAT = 1


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


def stamped(result_json: str, stamp: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
    """The text to store, with the result's own layout, and the same as data."""
    result = json.loads(result_json)
    sealed = {"format": STAMP_FORMAT, **stamp, "result_sha256": digest(result)}
    body = result_json.rstrip().removesuffix("}").rstrip()
    text = f'{body},\n "batch": {json.dumps(sealed, ensure_ascii=False, default=str)}\n}}\n'
    return text, result | {"batch": sealed}


def read_stamped(path: Path, task_hash: str) -> dict[str, Any] | None:
    """The stored result, if it answers this very task and nothing in it has been changed."""
    try:
        result = json.loads(path.read_bytes())
        stamp = result.pop("batch")
        is_current = stamp["format"] == STAMP_FORMAT and stamp["hash"] == task_hash
        is_whole = stamp["result_sha256"] == digest(result) and stamp["elapsed_s"] >= 0
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
    return {**result, "batch": stamp} if is_current and is_whole else None
