"""Railway line capacity.

The names in `__all__`, and those of `capopt.formulas`, are the public API. Every other module
is private and may change.
"""

from importlib import import_module
from typing import Any

from capopt.railway.errors import InputError

__version__ = "0.1.0"

# Loaded on first use, so that the command line starts without the solvers.
_HOMES = {
    "load": "formats.instance_file",
    "solve": "studies.solve",
    "maximize": "studies.maximize",
    "verify": "studies.verify",
    "export_model": "studies.export_model",
    "estimate": "studies.estimate",
    "invest": "studies.invest",
    "site": "studies.site",
    "import_timetable": "studies.import_timetable",
    "compress": "studies.compress",
    "batch": "studies.batch",
    "save": "report.outputs",
    "example": "formats.example",
    "json_schema": "formats.instance_spec",
    "to_dict": "formats.result_json",
}

__all__ = ["InputError"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'capopt' has no attribute {name!r}")
    return getattr(import_module(f"capopt.{_HOMES[name]}"), name)
