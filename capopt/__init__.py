"""Railway line capacity.

The names in `__all__`, and those of `capopt.formulas`, are the public API. Every other module
is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from capopt.railway.answer import Answer as _Answer
from capopt.railway.errors import InputError

if TYPE_CHECKING:
    from capopt.formats.example import example
    from capopt.formats.instance_file import load
    from capopt.formats.instance_spec import json_schema
    from capopt.formats.result_json import to_dict
    from capopt.railway.batch import Batch
    from capopt.railway.checker import Conflict
    from capopt.railway.compression import Compression
    from capopt.railway.estimate import Estimate
    from capopt.railway.imported import Contents, Imported
    from capopt.railway.instance import Instance
    from capopt.railway.investment import Investment, Siting
    from capopt.railway.progress import Progress
    from capopt.railway.result import Result
    from capopt.railway.timetable import Timetable, Train
    from capopt.railway.verification import Verification
    from capopt.report.outputs import save
    from capopt.studies.batch import batch
    from capopt.studies.compress import compress
    from capopt.studies.estimate import estimate
    from capopt.studies.export_model import export_model
    from capopt.studies.import_timetable import import_timetable, list_timetable
    from capopt.studies.invest import invest
    from capopt.studies.maximize import maximize
    from capopt.studies.site import site
    from capopt.studies.solve import solve
    from capopt.studies.verify import verify

__version__ = "0.1.0"

__all__ = [
    "Batch",
    "Compression",
    "Conflict",
    "Contents",
    "Estimate",
    "Imported",
    "InputError",
    "Instance",
    "Investment",
    "Progress",
    "Result",
    "Siting",
    "Timetable",
    "Train",
    "Verification",
    "batch",
    "compress",
    "estimate",
    "example",
    "export_model",
    "import_timetable",
    "invest",
    "json_schema",
    "list_timetable",
    "load",
    "maximize",
    "save",
    "site",
    "solve",
    "to_dict",
    "verify",
]

# Loaded on first use, so that the command line starts without the solvers.
_HOMES = {
    "example": "formats.example",
    "load": "formats.instance_file",
    "json_schema": "formats.instance_spec",
    "to_dict": "formats.result_json",
    "Batch": "railway.batch",
    "Conflict": "railway.checker",
    "Compression": "railway.compression",
    "Estimate": "railway.estimate",
    "Contents": "railway.imported",
    "Imported": "railway.imported",
    "Instance": "railway.instance",
    "Investment": "railway.investment",
    "Siting": "railway.investment",
    "Progress": "railway.progress",
    "Result": "railway.result",
    "Timetable": "railway.timetable",
    "Train": "railway.timetable",
    "Verification": "railway.verification",
    "save": "report.outputs",
    "batch": "studies.batch",
    "compress": "studies.compress",
    "estimate": "studies.estimate",
    "export_model": "studies.export_model",
    "import_timetable": "studies.import_timetable",
    "list_timetable": "studies.import_timetable",
    "invest": "studies.invest",
    "maximize": "studies.maximize",
    "site": "studies.site",
    "solve": "studies.solve",
    "verify": "studies.verify",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "formulas":
            return import_module("capopt.formulas")
        if name not in _HOMES:
            raise AttributeError(f"module 'capopt' has no attribute {name!r}")
        return getattr(import_module(f"capopt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _notebook_display(answer: _Answer, **_: object) -> dict[str, str]:
    from capopt.report.notebook import mimebundle

    return mimebundle(answer)


_Answer._repr_mimebundle_ = _notebook_display  # type: ignore[attr-defined]
