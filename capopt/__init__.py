"""Railway line capacity.

The names in `__all__`, and those of `capopt.formulas`, are the public API. They are listed once,
in `__init__.pyi`. Every other module is private and may change.
"""

import lazy_loader as _lazy

from capopt.results.answer import Answer as _Answer

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)


def _notebook_display(answer: _Answer, **_: object) -> dict[str, str]:
    from capopt.report.notebook import mimebundle

    return mimebundle(answer)


_Answer._repr_mimebundle_ = _notebook_display  # type: ignore[attr-defined]
