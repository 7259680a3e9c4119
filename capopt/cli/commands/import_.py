from pathlib import Path
from typing import Annotated

import typer

import capopt
from capopt.cli import options as shared
from capopt.cli.arguments import duration_s
from capopt.cli.delivery import print_answer


def command(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="SOURCE",
            help="A GTFS zip or folder, a CSV or xlsx table, or Netzgrafik-Editor JSON.",
            show_default=False,
        ),
    ],
    first: Annotated[
        str | None, typer.Option("--from", metavar="STOP", help="First stop, by name or id.")
    ] = None,
    last: Annotated[str | None, typer.Option("--to", metavar="STOP", help="Last stop.")] = None,
    via: Annotated[
        list[str] | None,
        typer.Option(metavar="STOP", help="A stop on the branch to take. Repeatable, in order."),
    ] = None,
    show_list: Annotated[
        bool, typer.Option("--list", help="Show the source's stops, routes and sheets.")
    ] = False,
    date: Annotated[
        str | None,
        typer.Option(
            "--date", metavar="DATE", help="As 2025-09-17.  [default: an ordinary weekday]"
        ),
    ] = None,
    between: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="HH:MM HH:MM", help="Trains that enter the line then; sets period."),
    ] = None,
    both_directions: Annotated[
        bool, typer.Option("--both-directions", help="Take the trains of the way back too.")
    ] = False,
    routes: Annotated[
        list[str] | None,
        typer.Option("--route", metavar="NAME", help="Only this GTFS route. Repeatable."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet to read.")] = None,
    blocks: Annotated[
        list[int] | None,
        typer.Option("--block", metavar="N", help="Only this table of the sheet. Repeatable."),
    ] = None,
    trains_in: Annotated[
        str | None,
        typer.Option(metavar="rows|columns", help="For a table that could be read either way."),
    ] = None,
    headway: Annotated[
        str | None, typer.Option(metavar="MINUTES", help="The line's headway.  [default: 3]")
    ] = None,
    tracks: Annotated[
        int | None, typer.Option(metavar="1|2", help="Single or double track.  [default: 2]")
    ] = None,
    max_wait: Annotated[
        str | None, typer.Option(metavar="MINUTES", help="How long each train may be held.")
    ] = None,
    merge: Annotated[
        str | None,
        typer.Option(metavar="MINUTES", help="Merge classes whose times differ by no more."),
    ] = None,
    as_json: shared.Json = False,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write .yaml or .json. Repeatable."),
    ] = None,
) -> None:
    """Make an instance from a real timetable."""
    if show_list:
        contents = capopt.list_timetable(
            source,
            date=date,
            routes=routes or (),
            sheet=sheet,
            blocks=blocks or (),
            trains_in=trains_in,
        )
        print_answer(contents, as_json)
        return
    if first is None or last is None:
        raise capopt.InputError("name the corridor with --from and --to. --list shows the stops.")
    imported = capopt.import_timetable(
        source,
        first,
        last,
        via=via or (),
        date=date,
        between=between,
        both_directions=both_directions,
        routes=routes or (),
        sheet=sheet,
        blocks=blocks or (),
        trains_in=trains_in,
        headway_s=duration_s("--headway", headway),
        tracks=tracks,
        max_wait_s=duration_s("--max-wait", max_wait),
        merge_s=duration_s("--merge", merge),
        out=outputs or (),
    )
    print_answer(imported, as_json)
