"""The one way in which inner loops are compiled, with numba. Importing this takes a second.

The loops allocate nothing, so they do without reference counts, which would cost more than they.
"""

import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

_F = TypeVar("_F", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: _F) -> _F:
    """For a function that only compiled code calls. Called from Python, it runs uncompiled."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: _F) -> _F:
    """As `inner`, for a small function in a hot loop, where passing arrays costs most."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def compiled(function: _F) -> _F:
    """For a function that Python calls. It compiles on its first call, and releases the GIL.

    The result is cached beside the source, or else in the user's cache folder, or else not at all.
    """
    # Numba notices a change only in the function's own file, so the name stands for the folder.
    sources = sorted(Path(inspect.getfile(function)).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    function.__qualname__ += f"_{digest[:8]}"
    try:
        return cast(_F, njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(_F, njit(nogil=True, **_OPTIONS)(function))
