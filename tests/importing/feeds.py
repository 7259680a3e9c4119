"""Small GTFS feeds, and a plain summary of an imported instance."""

import zipfile

from capopt.formats.instance.writer import as_clock

# Along the equator, where 0.09 degrees are 10 km. X and Y lie on a branch to the north.
STOPS = """\
stop_id,stop_name,stop_lat,stop_lon
a,Aton,0,1
b,Beeford,0,1.09
c,Ceeham,0,1.27
d,Deeport,0,1.36
e,Eastend,0,1.45
x,Exbury,0.1,1.1
y,Wye,0.1,1.25
"""
CALENDAR = """\
service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20300101,20300331
end,0,0,0,0,0,1,1,20300101,20300331
"""
ROUTES = """\
route_id,route_short_name,route_type
local,Local,2
fast,Fast,2
bus,Bus,3
"""
LOCAL = "local week a=07:00 b=07:10 c=07:28/07:30 d=07:40"
FAST = "fast week a=08:00 d=08:20"


def feed(*trips, **files):
    """A trip is its route, its service, and calls such as b=07:10, c=07:28/07:30 or b=."""
    listed = ["route_id,service_id,trip_id,shape_id"]
    rows = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type"]
    for number, trip in enumerate(trips, 1):
        route, service, *calls = trip.split()
        listed.append(f"{route},{service},t{number},line")
        for rank, call in enumerate(calls):
            stop, times = call.removesuffix("!").split("=")
            clocks = [f"{each}:00" if each else "" for each in times.split("/")]
            closed = int(call.endswith("!"))
            rows.append(f"t{number},{clocks[0]},{clocks[-1]},{stop},{5 * rank},{closed},{closed}")
    tables = {"trips": "\n".join(listed) + "\n", "stop_times": "\n".join(rows) + "\n"}
    every = {"stops": STOPS, "calendar": CALENDAR, "routes": ROUTES, **tables, **files}
    return {f"{name}.txt": text for name, text in every.items() if text is not None}


def zipped(folder, files):
    path = folder / "feed.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def points(imported):
    return [point.id for point in imported.instance.line.points]


def trains(imported):
    """Each train as its start, its ends, its running times and its stops, in minutes."""
    names, found = points(imported), []
    for each in imported.instance.classes:
        calls = zip(each.route, each.dwell_s, strict=True)
        stops = {names[place]: dwell_s / 60 for place, dwell_s in calls if dwell_s is not None}
        ends = names[each.route[0]], names[each.route[-1]]
        run = [seconds / 60 for seconds in each.run_s]
        found += [(as_clock(start_s), *ends, run, stops) for start_s in each.departs_s]
    return sorted(found, key=lambda train: train[:3])


def starts(imported):
    return [train[0] for train in trains(imported)]
