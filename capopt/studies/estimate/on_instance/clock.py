"""What kept trains, closures and start windows mean for methods that know no clock."""

from collections.abc import Iterator

from capopt.railway.durations import HOUR_S
from capopt.railway.instance import Instance
from capopt.results.estimate import Kind
from capopt.studies.estimate.on_instance.figures import Figures, LackingError
from capopt.studies.estimate.on_instance.layout import Layout


def under_the_clock(layout: Layout, kind: Kind, figures: Figures) -> Figures:
    """A closure can hide a speed difference or a turn, so it is taken only off an estimate."""
    if kind == "bound" and layout.fixed_trains_clash:
        raise LackingError("fixed trains that keep the stated headways among themselves")
    if kind == "bound" or layout.open_share == 1:
        return figures
    hour, day, practical_hour, practical_day = figures.rates
    # A closure that comes round within the hour costs every hour its share too.
    share = layout.open_share if layout.instance.period_s <= HOUR_S else 1

    def capped(practical: float | None, full: float | None, share: float) -> float | None:
        """The margin of a practical figure already allows for maintenance."""
        return min(practical, full * share) if practical and full else practical

    rates = (
        hour and hour * share,
        day and day * layout.open_share,
        capped(practical_hour, hour, share),
        capped(practical_day, day, layout.open_share),
    )
    if rates == figures.rates:
        return figures
    taken = [*figures.taken, f"open for {layout.open_share:.0%} of the period"]
    return figures._replace(rates=rates, taken=taken)


def clock_notes(instance: Instance) -> Iterator[str]:
    if instance.uses_clock:
        yield (
            "No method counts kept times or start windows, and no bound counts closures, so fewer "
            "trains may fit: `capopt maximize` counts them all."
        )
