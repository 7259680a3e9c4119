"""All that the rules in use say about an instance, in the form in which the solvers read it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property, reduce
from operator import and_

from capopt.railway.instance import Instance
from capopt.railway.rulebook import from_each_rule
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.gaps import Pairs
from capopt.solvers.graph.path import Path, path_of
from capopt.solvers.graph.rule import Leeway, Pool, Rule, Spacing


def allows(instance: Instance, assumption: Premise) -> bool:
    """A gap table has none of the rules, so what holds for it must be read off its gaps."""
    return instance.line is not None and Traffic(instance).allows(assumption)


class Traffic(Pairs):
    """An instance's line, and the paths of the classes that run on it."""

    def __init__(self, instance: Instance) -> None:
        assert instance.line is not None
        super().__init__(instance.line)
        self.instance = instance
        self.rules: list[Rule] = [r for r in from_each_rule("graph", "RULE") if r.in_use(instance)]
        self._spacings, self._pools = cache(self._find_spacings), cache(self._find_pools)

    def allows(self, assumption: Premise) -> bool:
        """Every rule in use leaves this true, or each of these if several are joined by `|`."""
        return assumption in self._allowed

    @cached_property
    def _allowed(self) -> Premise:
        return reduce(and_, (rule.allows(self) for rule in self.rules), EVERYTHING)

    @cached_property
    def cycle_s(self) -> int | None:
        """The one cycle that the rules permit, or None if it is free."""
        return next(filter(None, (rule.cycle_s(self.instance) for rule in self.rules)), None)

    @cached_property
    def leeways(self) -> list[Leeway]:
        leeways = [Leeway(each) for each in self.instance.running]
        for rule in self.rules:
            leeways = [new for old in leeways for new in rule.leeways(self.instance, old)]
        return leeways

    @cached_property
    def paths(self) -> list[Path]:
        """One for each class, but for a class whose trains the rules tell apart."""
        leeways = self.leeways
        if not self.allows(Premise.CLASS_SYMMETRY):
            leeways = [
                each._replace(train_class=replace(each.train_class, count=1))
                for each in leeways
                for _ in range(each.train_class.count)
            ]
        return [path_of(self.line, each) for each in leeways]

    @cached_property
    def class_paths(self) -> dict[str, list[Path]]:
        found = defaultdict(list)
        for path in self.paths:
            found[path.train_class.id].append(path)
        return dict(found)

    def in_turn(self, class_ids: Iterable[str]) -> list[Path]:
        """A path for each of these trains, dealing out those of its class in turn."""
        left = {
            key: iter([path for path in paths for _ in range(path.train_class.count)])
            for key, paths in self.class_paths.items()
        }
        return [next(left[key]) for key in class_ids]

    def spacings(self, section: int, same_way: bool) -> tuple[Spacing, ...]:
        return self._spacings(section, same_way)

    def pools(self, place: int, path: Path) -> tuple[Pool, ...]:
        return self._pools(place).get(path, ())

    @cached_property
    def closed(self) -> list[list[tuple[int, int]]]:
        """By section: from when to when it is closed."""
        return [
            [span for rule in self.rules for span in rule.closed(self.instance, section)]
            for section in range(len(self.line.sections))
        ]

    @cached_property
    def longest_spacing_s(self) -> int:
        """The most that any rule asks between two trains' moments."""
        sections = range(len(self.line.sections))
        found = [each for s in sections for way in (True, False) for each in self.spacings(s, way)]
        tables = {id(each.by_class): each.by_class for each in found if each.by_class}.values()
        stated_s = (gap_s for table in tables for row in table.values() for gap_s in row.values())
        return max(self.instance.clearing_s, *(each.seconds for each in found), *stated_s)

    def _find_spacings(self, section: int, same_way: bool) -> tuple[Spacing, ...]:
        track = self.line.sections[section]
        return tuple(
            s for rule in self.rules for s in rule.spacings(self.instance, track, same_way)
        )

    def _find_pools(self, place: int) -> dict[Path, tuple[Pool, ...]]:
        return {path: each for rule in self.rules for path, each in rule.pools(self, place).items()}
