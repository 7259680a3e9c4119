"""What each sum of money can buy."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from capopt.railway.durations import HOUR_S
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Picture, Spec, column
from capopt.report.charts.key import Sample, draw_key, line_sample
from capopt.report.charts.lettering import shortened, width_px
from capopt.results.investment import Entry, Investment

_HEIGHT_PX = 380
_AXES = {
    "cycle": ("capacity", "Trains an hour"),
    "trains": ("capacity", "Value of the trains in the period"),
    "waiting": ("waiting", "Waiting in one cycle (min)"),
}
_LOOKS: dict[str, Spec] = {
    "best set": {"size": 520, "fill": style.HIGHLIGHT},
    "other sets": {"shape": "square", "size": 50, "fill": style.FAINT},
    "frontier, proven": {"size": 90, "fill": style.BLUE},
    "frontier, not proven": {"size": 80, "fill": "white", "stroke": style.BLUE, "strokeWidth": 2},
}


class _Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: "_Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def distance(self, spot: Spec) -> float:
        across = max(self.left - spot["x"], 0, spot["x"] - self.right)
        return math.hypot(across, max(self.top - spot["y"], 0, spot["y"] - self.bottom))


def frontier(study: Investment) -> Picture | None:
    """None where no set of projects has a timetable, or the question is only whether one has."""
    steps = _spots(study, [(_name(entry), entry) for entry in study.frontier])
    if not steps or study.objective == "fit":
        return None
    taken = {entry.projects for entry in study.frontier}
    named = [("today", study.today), *study.alternatives.items(), *study.singles.items()]
    others = _spots(study, [each for each in named if each[1].projects not in taken])
    decided = study.best_proven or (study.established and not study.rival)
    best = _spots(study, [(_name(study.best), study.best)] if decided else [])
    budget = None if study.budget is None else float(study.budget)
    most_cost = max(spot["cost"] for spot in steps + others) or 1
    if budget is not None and budget < 2 * most_cost:
        most_cost = max(most_cost, budget)
    highest = max(spot["carries"] for spot in steps + others)
    top = 1.15 * max(highest, *(min(spot["may"], 1.6 * highest) for spot in steps + others)) or 1
    canvas = Canvas(_HEIGHT_PX)
    canvas.linear_axis("x", -0.03 * most_cost, 1.08 * most_cost, "Cost")
    what, unit = _AXES[study.objective]
    canvas.linear_axis("y", 0, top, unit, grid=True)

    def x_px(cost: float) -> float:
        return canvas.width_px * (cost / most_cost + 0.03) / 1.11

    for spot in steps + others + best:
        spot["x"] = x_px(spot["cost"])
        spot["y"] = _HEIGHT_PX * (1 - spot["carries"] / top)
        spot["y2"] = _HEIGHT_PX * (1 - min(spot["may"] / top, 1))
    at = {"x": column("x"), "y": column("y")}
    # Nothing is known of what more than the budget would buy, so the line ends there.
    end_px = canvas.width_px if budget is None else min(x_px(budget), canvas.width_px)
    stairs = [*steps, steps[-1] | {"x": max(end_px, steps[-1]["x"])}]
    canvas.draw("line", stairs, interpolate="step-after", stroke=style.BLUE, strokeWidth=2, **at)
    key = []
    if ranges := [spot for spot in steps + others if not spot["proven"]]:
        canvas.draw("rule", ranges, y2=column("y2"), stroke=style.SKY, strokeWidth=3, **at)
        key.append(line_sample("not ruled out", style.SKY, 3))
    proven, unproven = ([s for s in steps if s["proven"] is wanted] for wanted in (True, False))
    for (text, look), spots in zip(_LOOKS.items(), (best, others, proven, unproven), strict=True):
        canvas.draw("symbol", spots, **at, **look)
        key += [Sample(text, look | {"size": min(look["size"], 200)})] if spots else []
    rules = []
    if budget is not None and budget <= most_cost:
        rules.append(_Box(x_px(budget) - 1, 0, x_px(budget) + 1, _HEIGHT_PX))
        dashed = {"stroke": style.INK, "strokeDash": [5, 3]}
        canvas.draw("rule", x=x_px(budget), y=0, y2=_HEIGHT_PX, **dashed)
        key.append(line_sample(f"budget, {study.budget:,f}", style.INK, 1, strokeDash=[5, 3]))
    first = sorted(steps, key=lambda spot: spot["projects"] != study.best.projects)
    canvas.label(
        _labels(first, others, rules, canvas.width_px), fill=column("ink"), align="center", **at
    )
    draw_key(canvas, 60, key)
    buys = "buys" if study.frontier_proven else "was found to buy"
    caption = f"The line is the best that each sum {buys}."
    if ranges:
        caption += " A set's true figure lies on its bar, so sets whose bars overlap may be equal."
    return Picture(f"Cost against {what}", canvas.spec(), caption)


def _name(entry: Entry) -> str:
    names = " + ".join(entry.projects) or "today"
    return names if width_px(names) < 260 else f"{len(entry.projects)} projects"


def _spots(study: Investment, named: Sequence[tuple[str, Entry]]) -> list[Spec]:
    spots: dict[tuple[str, ...], Spec] = {}
    for name, entry in named:
        if entry.result.timetable and entry.projects not in spots:
            may, carries = (_height(study, entry, loss) for loss in study.standing(entry))
            spots[entry.projects] = {
                "projects": entry.projects,
                "text": shortened(name, 260),
                "cost": float(entry.cost),
                "carries": carries,
                "may": may,
                "proven": entry.status == "optimal",
            }
    return list(spots.values())


def _height(study: Investment, entry: Entry, loss: float) -> float:
    if study.objective == "cycle":
        return len(entry.result.trains) * HOUR_S / max(loss, 1)
    return -loss if study.objective == "trains" else loss / 60


def _labels(
    steps: Sequence[Spec], others: Sequence[Spec], rules: Sequence[_Box], plot_px: float
) -> list[Spec]:
    """Each name goes in the first free place nearest its own spot, or is left to the tables."""
    spots = [*steps, *others]
    boxes = [_Box(s["x"] - 5, s["y"] - 5, s["x"] + 5, s["y"] + 5) for s in spots]
    boxes += rules
    stairs = sorted(steps, key=lambda spot: spot["x"])
    for step, after in zip(stairs, [*stairs[1:], stairs[-1] | {"x": plot_px}], strict=True):
        boxes.append(_Box(step["x"], step["y"] - 1, after["x"], step["y"] + 1))
        boxes.append(_Box(after["x"] - 1, after["y"], after["x"] + 1, step["y"]))
    labels = []
    for rank, spot in enumerate(spots):
        wide_px = width_px(spot["text"])
        ink = style.INK if rank < len(steps) else style.MUTED
        left = -wide_px - 6
        middle = -wide_px / 2
        for dx, dy in (
            (left, -13),
            (middle, -17),
            (8, -13),
            (9, 0),
            (8, 14),
            (left, 14),
            (middle, 17),
        ):
            x, y = spot["x"] + dx, spot["y"] + dy
            box = _Box(x, y - 6, x + wide_px, y + 6)
            inside = box.left >= 2 and box.right <= plot_px
            nearest = box.distance(spot) <= min(map(box.distance, spots))
            if inside and nearest and not any(map(box.meets, boxes)):
                boxes.append(box)
                labels.append({"x": x + wide_px / 2, "y": y, "text": spot["text"], "ink": ink})
                break
    return labels
