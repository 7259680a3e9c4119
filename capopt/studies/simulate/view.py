"""The answer to `simulate`."""

from collections.abc import Iterator, Sequence

from capopt.railway.durations import DAY_S, format_minutes
from capopt.report.charts.canvas import Picture
from capopt.report.charts.delays import exit_delay_chart, knock_on_chart, punctuality_chart
from capopt.report.charts.late_running import late_running
from capopt.report.charts.punctuality import punctuality_curve
from capopt.report.explanations import reason_blocks
from capopt.report.pictures import chart_first, diagram
from capopt.report.timetable_blocks import counted, timetable_blocks
from capopt.report.view import Block, Text, View
from capopt.results.simulation import Simulation
from capopt.studies.simulate import tables
from capopt.studies.simulate.headlines import headline
from capopt.studies.simulate.measuring import POINTS_CI

_ORIGINS = {
    "result": "that of the result named",
    "departs": "today's departs",
    "solve": "the one that solve finds, which plans no buffers",
    "even buffers": "planned with the same buffer on every separation",
    "placed buffers": "planned with its buffers where they help",
}


def view(answer: Simulation) -> View:
    blocks: list[Block] = [
        *tables.buffers(answer),
        *tables.punctuality(answer),
        *tables.delayed(answer),
        *tables.knock_on(answer),
        *reason_blocks(answer.result),
    ]
    if answer.target_percent is not None:
        # Capacity is what the target has just measured, so the flat figure is left out.
        blocks += timetable_blocks(answer.result)[1:]
    blocks += tables.assumed(answer.assumed)
    if notes := list(_notes(answer)):
        blocks.append(Text("Notes", notes))
    return View(answer.instance.name, headline(answer), blocks, answer.result)


def pictures(answer: Simulation) -> Iterator[Picture | None]:
    if answer.late and answer.cycles_run:
        yield late_running(answer) if answer.instance.line else None
        yield exit_delay_chart(answer)
    yield punctuality_curve(answer)
    yield knock_on_chart(answer)
    yield punctuality_chart(answer)
    yield diagram(answer.result)


def page_parts(answer: Simulation, blocks: Sequence[Block]) -> list[Block | Picture]:
    return chart_first(answer, blocks)


def _notes(answer: Simulation) -> Iterator[str]:
    if answer.cycle_s is not None:
        yield (
            f"The timetable is {_ORIGINS[answer.origin]}: {counted(len(answer.trains), 'train')} "
            f"every {format_minutes(answer.cycle_s)}. {tables.dispatching(answer)}"
        )
    if answer.origin == "departs" and not answer.instance.repeats:
        yield "These departs are part of a longer day, but are run as if they repeated."
    if answer.all_trains and answer.cycle_s:
        days = answer.cycles_run * answer.cycle_s / DAY_S
        yield (
            f"{counted(answer.cycles_run, 'cycle')} were run ({days:,.0f} days), with seed "
            f"{answer.seed}. Each ± is a 95% interval for chance alone, given these late starts."
        )
        if answer.target_percent is None:
            yield (
                "If no train held up another, late starts alone would leave "
                f"{answer.most_punctuality:.1%} punctual."
            )
        if not (answer.precise or answer.interrupted):
            rough = answer.punctuality_ci > POINTS_CI
            aim = "punctuality was known to ±0.5 points" if rough else "mean delay was known to ±2%"
            remedy = "more --days" if answer.days else "a longer --time-limit"
            yield f"The run ended before {aim}. Give {remedy}."
    if answer.status == "unknown" and not answer.interrupted:
        yield "A longer --time-limit may help. A first run spends part of it on compiling."
    if answer.grows_without_end:
        yield "Give it room with --cycle or --target, or give the classes a `recovery`."
    if answer.interrupted:
        yield "Interrupted: this is the best answer so far."
