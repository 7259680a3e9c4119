"""Which solver the user asked for."""

from typing import NamedTuple

from capopt.railway.errors import InputError, suggestion

_KINDS = ("auto", "cpsat", "mip", "greedy")


class Solver(NamedTuple):
    """`name` is PuLP's name for the MIP solver."""

    kind: str = "auto"
    name: str = "HiGHS"


def solver_named(text: str, deterministic: bool = False) -> Solver:
    """`auto`, `cpsat`, `greedy`, `mip`, `mip:NAME`, or a name that PuLP knows."""
    kind, colon, name = text.strip().partition(":")
    kind = kind.lower()
    if kind in _KINDS and kind != "mip" and not colon:
        return Solver(kind)
    from capopt.solvers.mip.adapter import installed_name, pulp_name

    if kind != "mip":
        if pulp_name(text) is None:
            raise InputError(f'--solver: "{text}" is not a solver. {suggestion(text, _KINDS)}')
        name = text
    if deterministic:
        raise InputError("the MIP solvers stop by the clock. Leave out --deterministic, or mip.")
    return Solver("mip", installed_name(name or "HiGHS"))
