"""One event graph for every set of projects, in which each project is a choice.

It is the graph of the richest line. For each poorer form that the projects can leave a section or
a point in, the rules are asked what more they need there, and that holds only in that form.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations, product

from capopt.railway.instance import Instance, Project
from capopt.railway.line import Line
from capopt.railway.projects import built_line
from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.gaps import Gap
from capopt.solvers.graph.model import Arc, EventGraph, Lap, Limit
from capopt.solvers.graph.sequencing import sequence
from capopt.solvers.graph.traffic import Traffic, allows

_MOST_PROJECTS_AT_ONE_PLACE = 7


def line_with(line: Line, built: Sequence[Project], optional: Sequence[Project] = ()) -> Line:
    """The line with these projects, and with the doublings in `optional` taking nothing away.

    Doubling can use up a loop, so it may make a line worse. An optional one leaves every loop and
    every place to wait, which makes a line at least as good as with it, or without.
    """
    line = built_line(line, [project for project in built if project not in optional])
    if not optional:
        return line
    ends = {place for project in optional for place in project.span or ()}
    doubled = built_line(line, optional)
    points = (
        replace(before, hold=after.hold or place in ends)
        for place, (before, after) in enumerate(zip(line.points, doubled.points, strict=True))
    )
    return replace(doubled, points=tuple(points))


def richest(instance: Instance) -> Traffic:
    """On a line that is at least as good as any set of projects makes it."""
    assert instance.line is not None
    doublings = [project for project in instance.projects if project.doubles]
    return Traffic(replace(instance, line=line_with(instance.line, instance.projects, doublings)))


def can_choose(instance: Instance) -> bool:
    """The rules in use allow this graph, and no place has too many forms."""
    places = range(len(instance.line.points)) if instance.line else ()
    crowd = max(len({*_at_point(instance, n), *_on_section(instance, n)}) for n in places)
    needed = Premise.RICHER_LINE | Premise.PATHING
    return crowd <= _MOST_PROJECTS_AT_ONE_PLACE and allows(instance, needed)


def project_graph(
    instance: Instance, least_s: int, most_s: int, budget: Budget
) -> tuple[EventGraph, dict[str, int]]:
    """The graph, and by project the choice whether it is built. Raises OutOfTimeError."""
    forms = _Forms(instance, full_graph(richest(instance), (), least_s, most_s, budget))
    sections = range(len(forms.graph.traffic.line.sections))
    for section, same_way in product(sections, (True, False)):
        budget.check()
        forms.add_section(section, same_way)
    for place in sections[1:]:
        budget.check()
        forms.add_point(place, budget)
    return forms.graph, forms.built


def _on_section(instance: Instance, section: int) -> list[Project]:
    return [each for each in instance.projects if each.span and section in range(*each.span)]


def _at_point(instance: Instance, place: int) -> list[Project]:
    beside = [*_on_section(instance, place - 1), *_on_section(instance, place)]
    return [p for p in instance.projects if p.point == place or (p.doubles and p in beside)]


class _Forms:
    def __init__(self, instance: Instance, graph: EventGraph) -> None:
        self.instance, self.graph = instance, graph
        self.built = {project.id: graph.choose(0, 1) for project in instance.projects}
        self._laps: dict[tuple[int, int, int], Lap] = {}

    def add_section(self, section: int, same_way: bool) -> None:
        graph, projects = self.graph, _on_section(self.instance, section)
        trains = [n for n, path in enumerate(graph.paths) if path.low <= section < path.high]

        def form(each: Traffic) -> Hashable:
            return tuple(s._replace(by_class=None) for s in each.spacings(section, same_way))

        for poorer in self._poorer(projects, form):
            for first, second in self._pairs(trains):
                one, other = graph.paths[first], graph.paths[second]
                if (one.train_class.forward == other.train_class.forward) != same_way:
                    continue
                ahead = poorer.gaps(section, section + 1, one, other)
                if (
                    graph.traffic.spacings(section, same_way)
                    or (first, second, section) in self._laps
                ):
                    graph.keep_apart(first, second, ahead, self._behind(first, second, section))
                else:
                    behind = poorer.gaps(section, section + 1, other, one)
                    lap = Lap(0, ((sequence(graph, first, second, ahead, behind), 1),))
                    self._laps[first, second, section] = lap
                    self._laps[second, first, section] = lap.reversed()

    def add_point(self, place: int, budget: Budget) -> None:
        def form(each: Traffic) -> Hashable:
            return each.line.points[place], each.line.is_shared(place), each.line.is_junction(place)

        for poorer in self._poorer(_at_point(self.instance, place), form):
            self._add_tracks(place, self._only_at(place, poorer.line), budget)

    def _add_tracks(self, place: int, poorer: Traffic, budget: Budget) -> None:
        graph, rich = self.graph, self.graph.traffic
        twins = dict(zip(rich.paths, poorer.paths, strict=True))
        trains = [n for n, path in enumerate(graph.paths) if path.passes(place)]
        for train in trains:
            path, first = graph.paths[train], graph.first_node[train]
            if (wait := path.waits.get(path.step(place))) and wait.step not in twins[path].waits:
                ends = path.nodes[wait.after], path.nodes[wait.before]
                graph.arcs.append(Arc(first + wait.after, first + wait.before, 0, "dwell", *ends))
        for leader, follower in self._pairs(trains):
            one, other = graph.paths[leader], graph.paths[follower]
            pool = poorer.one_track(place, twins[one], twins[other])
            if pool and not rich.one_track(place, one, other):
                leaves, arrives = one.depart[one.step(place)], other.arrive[other.step(place)]
                gap = Gap(
                    leaves.offset_s + pool.clearing_s - arrives.offset_s, leaves, arrives, "station"
                )
                inbound, _ = rich.sections_beside(place, one)
                graph.keep_apart(leader, follower, [gap], self._behind(leader, follower, inbound))
        if any(rich.pools(place, path) != poorer.pools(place, twins[path]) for path in twins):
            here = replace(graph, traffic=poorer, presence={}, arrival_orders={})
            for rule in poorer.rules:
                if rule.pools(poorer, place):
                    rule.add(here, budget)

    def _only_at(self, place: int, poorer: Line) -> Traffic:
        """No other point has loops, so that a rule which counts tracks counts only here."""
        points = (
            point if n == place else replace(point, loops_forward=0, loops_backward=0)
            for n, point in enumerate(poorer.points)
        )
        sections = (
            replace(rich, tracks=poor.tracks)
            for rich, poor in zip(self.graph.traffic.line.sections, poorer.sections, strict=True)
        )
        return Traffic(replace(self.instance, line=Line(tuple(points), tuple(sections))))

    def _pairs(self, trains: Collection[int]) -> Iterator[tuple[int, int]]:
        """Leader and follower, who may be its own next copy. Nothing binds two fixed trains."""
        fixed = {train for train in trains if self.graph.paths[train].leeway.fixed}
        return (pair for pair in product(trains, trains) if not fixed.issuperset(pair))

    def _behind(self, leader: int, follower: int, section: int) -> Lap:
        lap = self._laps.get((leader, follower, section))
        return lap or self.graph.first_behind(leader, follower, section)

    def _poorer(
        self, projects: Sequence[Project], form: Callable[[Traffic], Hashable]
    ) -> Iterator[Traffic]:
        """A line of each `form` but the richest. What the caller adds holds only in that form."""
        assert self.instance.line is not None
        found: dict[Hashable, list[tuple[Collection[Project], Traffic]]] = defaultdict(list)
        for size in range(len(projects) + 1) if projects else ():
            for chosen in combinations(projects, size):
                line = built_line(self.instance.line, chosen)
                traffic = Traffic(replace(self.instance, line=line))
                found[form(traffic)].append((chosen, traffic))
        found.pop(form(self.graph.traffic), None)
        for sets in found.values():
            applies = self.graph.choose(0, 1)
            for subset, _ in sets:
                terms = tuple((self.built[p.id], 1 if p in subset else -1) for p in projects)
                self.graph.limits.append(Limit((*terms, (applies, -1)), len(subset) - 1))
            with _only_if(self.graph, applies):
                yield sets[0][1]


@contextmanager
def _only_if(graph: EventGraph, choice: int) -> Iterator[None]:
    """The arcs and limits that are added meanwhile hold only where this choice is 1."""
    arcs, limits = len(graph.arcs), len(graph.limits)
    yield
    graph.arcs[arcs:] = [arc._replace(when=(*arc.when, (choice, 1))) for arc in graph.arcs[arcs:]]
    for rank, (terms, most) in enumerate(graph.limits[limits:], limits):
        ends = ((weight, graph.choices[each]) for each, weight in terms)
        spare = max(sum(w * (each.high if w > 0 else each.low) for w, each in ends) - most, 0)
        graph.limits[rank] = Limit((*terms, (choice, spare)), most + spare)
