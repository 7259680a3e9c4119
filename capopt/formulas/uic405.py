"""UIC 405, as Kim Yeon-kyu applies it: a mean least headway, with two supplements."""

from collections.abc import Mapping

from capopt.formulas.ranges import non_negative, positive, some
from capopt.railway.errors import InputError

SECTION_SUPPLEMENT_MIN = 0.25

_ByPair = Mapping[str, Mapping[str, float]]


def margin_share(*, peak: bool) -> float:
    return 0.33 if peak else 0.67


def least_headway_min(*, running_min: float, release_min: float, approach_min: float) -> float:
    """The leader runs through the section and releases it; the follower starts or approaches."""
    positive(running_min=running_min)
    non_negative(release_min=release_min, approach_min=approach_min)
    return running_min + release_min + approach_min


def timetable_headway_min(successions: _ByPair, headways_min: _ByPair) -> float:
    """t_fm = Σ n_ij t_ij / Σ n_ij. Both tables map a leader, then a follower, to a number."""
    total = some("successions", (times for row in successions.values() for times in row.values()))
    return sum(times * gap_min for times, gap_min in weighted(successions, headways_min)) / total


def random_headway_min(counts: Mapping[str, float], headways_min: _ByPair) -> float:
    """t_fm = Σ n_i n_j t_ij / Σ n_i n_j, for classes that follow each other at random."""
    total = some("counts", counts.values())
    terms = weighted(random_successions(counts), headways_min)
    return sum(times * gap_min for times, gap_min in terms) / total**2


def uic405_capacity(
    mean_headway_min: float,
    *,
    subsections: int,
    peak: bool = False,
    period_min: float | None = None,
) -> float:
    """C = T / (t_fm + t_r + t_zu). T is a day, or an hour at the `peak`, unless it is given."""
    period_min = default_period_min(peak=peak) if period_min is None else period_min
    positive(mean_headway_min=mean_headway_min, period_min=period_min)
    non_negative(subsections=subsections)
    margin_min = margin_share(peak=peak) * mean_headway_min
    return period_min / (mean_headway_min + margin_min + SECTION_SUPPLEMENT_MIN * subsections)


def default_period_min(*, peak: bool) -> float:
    return 60 if peak else 1440


def random_successions(counts: Mapping[str, float]) -> _ByPair:
    return {
        leader: {follower: leaders * followers for follower, followers in counts.items()}
        for leader, leaders in counts.items()
    }


def weighted(successions: _ByPair, headways_min: _ByPair) -> list[tuple[float, float]]:
    """How often each pair that occurs does so, and its headway."""
    terms = []
    for leader, row in successions.items():
        for follower, times in row.items():
            if not times:
                continue
            gap_min = headways_min.get(leader, {}).get(follower)
            if gap_min is None:
                raise InputError(f'headways_min lacks "{follower}" behind "{leader}". Add it.')
            positive(headways_min=gap_min)
            terms.append((times, gap_min))
    return terms
