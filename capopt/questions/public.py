"""What every public function does for a caller in Python."""

import os
import re
from collections.abc import Callable, Collection
from functools import wraps
from importlib import import_module
from inspect import signature
from typing import Any, Concatenate, ParamSpec, TypeVar

from capopt.questions import FOLDERS, question_named
from capopt.questions.warnings import attach_warnings, logged_warnings
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.results.answer import Answer

_P = ParamSpec("_P")
_R = TypeVar("_R")

# What stands in quotes is the user's own text.
_FLAG = re.compile(r'"[^"]*"|`[^`]*`|(?<![\w/.-])--[a-z]+(?:-[a-z]+)*(?: [A-Z]{2,}\b)?')


def public(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """An error names the argument where its text has a flag, and one id may stand for a list.

    Errors are written once, with flags. The command line shows them as written. An answer gets
    the warnings that were logged on the way.
    """
    parameters = signature(function).parameters
    lists = [name for name, each in parameters.items() if "Sequence[str]" in str(each.annotation)]

    @wraps(function)
    def call(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        for name in lists:
            if isinstance(kwargs.get(name), str) and parameters[name].default in ((), None):
                kwargs[name] = [kwargs[name]]
        try:
            with logged_warnings() as logged:
                answer = function(*args, **kwargs)
        except InputError as error:
            error.message = _FLAG.sub(lambda flag: _argument(flag[0], parameters), error.args[0])
            raise
        if isinstance(answer, Answer):
            attach_warnings(answer, logged)
        return answer

    return call


def takes_path(
    function: Callable[Concatenate[Instance, _P], _R],
) -> Callable[Concatenate[Instance | str | os.PathLike[str], _P], _R]:
    """As `public`, and the first argument, `instance`, may also be the path of one."""

    @wraps(function)
    def call(instance: Any, *args: Any, **kwargs: Any) -> _R:
        if isinstance(instance, str | os.PathLike):
            instance = import_module("capopt").load(instance)
        if not isinstance(instance, Instance):
            kind = type(instance).__name__
            raise TypeError(f"{function.__name__} takes an instance or its path, not {kind}")
        return function(instance, *args, **kwargs)

    return public(call)  # type: ignore[return-value]


def as_written(error: InputError) -> str:
    """With the flags of the command line."""
    return str(InputError(error.args[0], error.file, error.line))


def _argument(text: str, parameters: Collection[str]) -> str:
    if not text.startswith("--"):
        return text
    flag = text.split()[0]
    options = [option for name in FOLDERS for option in question_named(name).options]
    names = [option.argument for option in options if flag in option.flag.split()]
    names.append(flag[2:].replace("-", "_"))
    return f"`{next((name for name in names if name in parameters), names[0])}`"
