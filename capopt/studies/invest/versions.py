"""The lines that sets of projects make, and what is known about one from the others."""

from dataclasses import replace

from capopt.railway.instance import Instance, Project
from capopt.railway.line import Line
from capopt.railway.projects import at_least_as_good
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.projects import line_with
from capopt.solvers.graph.traffic import allows
from capopt.studies.goal import Goal
from capopt.studies.relaxations import stretch_alone
from capopt.studies.trials import Trial

Ids = frozenset[str]
NONE: Ids = frozenset()


class Versions:
    """The whole line, or only the `stretch` between two points, under any set of projects.

    `projects` are those that bear on it. If `ordered`, the rules in use make a richer line no
    worse. Doublings named as `optional` are as `line_with` takes them.
    """

    def __init__(self, instance: Instance, goal: Goal, stretch: tuple[int, int] | None = None):
        self.instance, self.goal, self.stretch = instance, goal, stretch
        self.projects = [p for p in instance.projects if stretch is None or _bears(p, *stretch)]
        self.ids = frozenset(project.id for project in self.projects)
        self.doublings = frozenset(project.id for project in self.projects if project.doubles)
        self.trials: dict[tuple[Ids, Ids], Trial] = {}
        self._by_line: dict[Line, Trial] = {}
        self._lines: dict[tuple[Ids, Ids], Line] = {}
        self.ordered = allows(instance, Premise.RICHER_LINE)

    def problem(self, ids: Ids, optional: Ids = NONE) -> Instance:
        assert self.instance.line is not None
        built, doubled = ([p for p in self.projects if p.id in each] for each in (ids, optional))
        line = line_with(self.instance.line, built, doubled)
        return replace(self.instance, line=line)

    def no_worse(self, ids: Ids, other: Ids) -> bool:
        """Every timetable with the `other` set runs with this one."""
        line, other_line = self.problem(ids).line, self.problem(other).line
        return bool(self.ordered and line and other_line and at_least_as_good(line, other_line))

    def trial(self, ids: Ids, optional: Ids = NONE) -> Trial:
        """The set's line, with the bounds of richer lines and the timetables of poorer ones."""
        key = (ids := ids & self.ids, optional & self.ids)
        if key not in self.trials:
            self._add(key)
        trial, line = self.trials[key], self._lines[key]
        for other_key, other in self.trials.items() if self.ordered else ():
            richer = other.bound > trial.bound and ids <= other_key[0]
            if richer and at_least_as_good(self._lines[other_key], line):
                trial.bound = other.bound
            poorer = other.loss < trial.loss and other_key[0] <= ids
            if poorer and at_least_as_good(line, self._lines[other_key]):
                trial.offer(other.loss, other.timetable, other.method)
        return trial

    def _add(self, key: tuple[Ids, Ids]) -> None:
        problem = self.problem(*key)
        assert problem.line is not None
        line = self._lines[key] = problem.line
        if line not in self._by_line:
            part = stretch_alone(problem, *self.stretch) if self.stretch else problem
            # A stretch that cannot be taken alone proves nothing, as if everything fitted there.
            self._by_line[line] = Trial(part, self.goal) if part else Trial(problem, self.goal, 0)
        self.trials[key] = self._by_line[line]


def _bears(project: Project, low: int, high: int) -> bool:
    if project.span:
        return project.span[0] < high and low < project.span[1]
    return project.point is not None and low < project.point < high
