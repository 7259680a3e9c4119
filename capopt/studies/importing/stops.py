"""Finding the station that a user means."""

from collections.abc import Callable, Collection

from capopt.formats.timetables.source import Source, Station, bare, folded
from capopt.railway.errors import InputError, listing, suggestion


def find_station(source: Source, served: Collection[str], flag: str, typed: str) -> str:
    """The id of the station with this name, id or alias; `served` are those with trains."""
    tests: list[Callable[[Station], bool]] = [
        lambda station: typed == station.name,
        lambda station: typed in station.ids,
        lambda station: folded(typed) in map(folded, (station.name, *station.ids)),
        lambda station: bare(typed) in map(bare, (station.name, *station.aliases)),
    ]
    matches = [[each for each in source.stations.values() if test(each)] for test in tests]
    for found in matches:
        running = [station for station in found if station.id in served]
        if len(running) > 1:
            choices = listing(f"{each.name} (id {each.id})" for each in running)
            raise InputError(f'{flag} "{typed}" could be {choices}. Give the id.', source.file)
        if running:
            return running[0].id
    if any(matches):
        when = f" on {source.day}" if source.day else ""
        message = f'no train calls at "{typed}"{when}. --list shows the stops that have trains.'
        raise InputError(message, source.file)
    names = dict.fromkeys(each.name for each in source.stations.values() if each.id in served)
    longer = [f'"{name}"' for name in names if bare(typed) and bare(typed) in bare(name)]
    hint = f"Did you mean {' or '.join(longer[:5])}?" if longer else suggestion(typed, names)
    raise InputError(f'{flag} "{typed}" is not a stop. {hint} --list shows all.', source.file)
