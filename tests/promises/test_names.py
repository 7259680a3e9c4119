"""Every public name is documented, and every class has a name of its own."""

import ast
import inspect
from collections import Counter
from functools import cached_property

import capopt
from tests.paths import ROOT


def test_every_public_name_and_method_has_a_docstring():
    public = {name: getattr(m, name) for m in (capopt, capopt.formulas) for name in m.__all__}
    for name, kind in list(public.items()):
        members = vars(kind).items() if inspect.isclass(kind) else ()
        public |= {
            f"{name}.{key}": member
            for key, member in members
            if key[0] != "_"
            and (inspect.isfunction(member) or isinstance(member, property | cached_property))
        }
    # A dataclass with no docstring gets its signature as one.
    assert not [n for n, e in public.items() if (e.__doc__ or f"{n}(").startswith(f"{n}(")]


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for path in (ROOT / "capopt").rglob("*.py")
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.ClassDef)
    )
    by_which_a_rule_offers_keys = {"InstanceKeys", "TrainKeys"}
    twice = {name for name, uses in names.items() if uses > 1}
    assert twice <= by_which_a_rule_offers_keys
