"""Where knock-on delay arises, how punctual each class is, and how late each train."""

from collections import Counter

from capopt.report.charts import style
from capopt.report.charts.bars import Bar, Level, bars
from capopt.report.charts.canvas import Canvas, Picture, column
from capopt.report.charts.key import band_sample, draw_key
from capopt.report.charts.lettering import shortened
from capopt.results.simulation import Simulation

_MOST_BARS = 40
_MOST_CAUSES = 6


def knock_on_chart(answer: Simulation) -> Picture | None:
    """A bar for each point, in line order, split by the class that held the others up."""
    if not answer.knock_on or (line := answer.instance.line) is None:
        return None
    by_cause, by_point = Counter[str](), Counter[str | None]()
    for point, cause, seconds in answer.knock_on:
        by_cause.update({cause: seconds})
        by_point.update({point: seconds})
    ranks = {name: rank for rank, name in enumerate(answer.instance.counts)}
    chief = [name for name, _ in by_cause.most_common(_MOST_CAUSES)]
    # A class keeps its colour from the diagram, as long as no two then share one.
    few = max(ranks[name] for name in chief) <= _MOST_CAUSES
    colours = {name: style.pen(ranks[name] if few else n).colour for n, name in enumerate(chief)}
    worst = dict(by_point.most_common(_MOST_BARS))
    points = [point.id for point in line.points if point.id in worst or len(line.points) <= 30]
    row_px = 26 if len(points) <= 14 else 17
    ys = {point: 4 + (rank + 0.5) * row_px for rank, point in enumerate(points)}
    rows, ends = [], dict.fromkeys(points, 0.0)
    order = {name: rank for rank, name in enumerate(chief)}
    for point, cause, seconds in sorted(answer.knock_on, key=lambda e: order.get(e[1], len(order))):
        if point is not None and point in ends:
            begin, ends[point] = ends[point], ends[point] + seconds / 60
            colour = colours.get(cause, style.FAINT)
            rows.append({"y": ys[point], "from": begin, "to": ends[point], "colour": colour})
    canvas = Canvas(row_px * len(points) + 8, style.WIDTH_PX - 120)
    title = "Minutes for which trains are held" + ("" if answer.late else ", in a mean cycle")
    canvas.linear_axis("x", 0, 1.12 * max(ends.values()), title, grid=True)
    span = {"x": column("from", "x"), "x2": column("to", "x"), "fill": column("colour")}
    canvas.draw("rect", rows, yc=column("y"), height=0.68 * row_px, **span)
    labels = [
        {"y": ys[point], "name": shortened(point), "to": end, "text": f"{end:,.2f}" * bool(end)}
        for point, end in ends.items()
    ]
    canvas.draw("text", labels, x=-8, y=column("y"), text=column("name"), align="right")
    canvas.label(labels, x=column("to", "x"), dx=5, y=column("y"))
    key = [band_sample(f"by {shortened(name)}", colour) for name, colour in colours.items()]
    draw_key(canvas, 60, key + [band_sample("by others", style.FAINT)] * (len(by_cause) > len(key)))
    caption = "A train is held at a point, or on its way there, by the train that it waits for."
    return Picture("Where knock-on delay arises", canvas.spec(), caption)


def punctuality_chart(answer: Simulation) -> Picture | None:
    if answer.all_trains is None:
        return None
    least = sorted(answer.by_class, key=lambda each: each.punctuality)[:_MOST_BARS]
    each = [
        Bar(
            own.name,
            100 * own.punctuality,
            f"{own.punctuality:.1%} ± {100 * own.punctuality_ci:.1f}",
            style.SKY,
        )
        for own in answer.by_class
        if own in least
    ]
    level = Level(100 * answer.punctuality, f"all trains, {answer.punctuality:.1%}")
    caption = f"These are the {len(each)} least punctual." * (len(each) < len(answer.by_class))
    return Picture("Punctuality by class", bars(each, "Punctual trains (%)", {}, level), caption)


def exit_delay_chart(answer: Simulation) -> Picture | None:
    shown = answer.delayed[:_MOST_BARS]
    each = [
        Bar(
            train.id + f" ({train.cycle:+} cycles)" * bool(train.cycle),
            train.exit_delay_s / 60,
            f"{train.exit_delay_s / 60:,.1f}",
            style.VERMILION if train.entry_delay_s else style.SKY,
        )
        for train in shown
    ]
    meanings = {style.VERMILION: "starts late", style.SKY: "is held up"}
    caption = f"These are the first {len(shown)}." * (len(shown) < len(answer.delayed))
    spec = bars(each, "Exit delay (min)", meanings)
    return Picture("Exit delays", spec, caption) if each else None
