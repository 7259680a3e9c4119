"""Which sets of projects are worth a long run? Short runs on other draws decide that."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from capopt.simulation.records import PUNCTUAL
from capopt.solvers.budget import Budget
from capopt.studies.invest.punctuality_service import Service
from capopt.studies.invest.versions import NONE, Ids
from capopt.studies.simulate.estimates import SEARCH_STREAM
from capopt.studies.simulate.measuring import run_until

_EVENTS = 80_000
_ALL_SETS_OF = 5


class Screening:
    """`shares` has the punctuality of each set tried; None where it has no figure."""

    def __init__(self, service: Service) -> None:
        self.service, self.sets = service, service.sets
        self.shares: dict[Ids, float | None] = {}

    def frontier(self) -> list[Ids]:
        """The affordable sets that no cheaper one matches, by rising cost."""
        shares = {ids: share for ids, share in self.shares.items() if share is not None}
        steps: list[Ids] = []
        for ids in sorted(shares, key=lambda s: (self.sets.cost(s), -shares[s], len(s), sorted(s))):
            if self.sets.affordable(ids) and (not steps or shares[ids] > shares[steps[-1]]):
                steps.append(ids)
        return steps

    def run(self, first: Sequence[Ids], budget: Budget) -> None:
        for ids in self._sets_to_try(first[0]):
            if budget.spent:
                break
            if ids not in self.shares and self.sets.affordable(ids):
                budget.report(f"trying set {len(self.shares) + 1}")
                self.shares[ids] = self._share(ids, budget)

    def _sets_to_try(self, base: Ids) -> Iterator[Ids]:
        """Each project; then more and more of them, the best value first; then the sets that
        differ from one of the frontier by a project, for as long as that changes it."""
        alone, cost = self.sets.alone, self.sets.cost
        yield base
        yield from (base | own for own in alone.values())

        def value(own: Ids) -> float:
            gain = (self.shares.get(base | own) or 0) - (self.shares.get(base) or 0)
            return gain / (float(cost(base | own) - cost(base)) or 1e-9)

        ranked, built = sorted(alone.values(), key=value, reverse=True), base
        for own in ranked:
            if self.sets.affordable(built | own):
                built |= own
                yield built
        if len(ranked) <= _ALL_SETS_OF:
            for size in range(len(ranked) + 1):
                yield from (NONE.union(*some) for some in combinations(ranked, size))
        done: set[Ids] = set()
        while left := [ids for ids in self.frontier() if ids not in done]:
            done.add(ids := left[-1])
            yield from (self.sets.without(ids, name) for name in self.sets.dearest_first(ids))
            yield from (ids | own for own in ranked)

    def _share(self, ids: Ids, budget: Budget) -> float | None:
        self.service.timetable(ids, budget.slice(0.06))
        if (runs := self.service.runs(ids, SEARCH_STREAM, budget)) is None:
            return None
        done = run_until([runs], lambda: runs.cycles * len(runs.layout.plan) >= _EVENTS, budget)
        return runs.mean(PUNCTUAL).mean if done and runs.measurable else None
