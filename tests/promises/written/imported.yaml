# Imported from table.csv; km from the table.
# Times are minutes. Where the timetable gives one time a stop, the dwell is inside run.
# Assumed headway: 3 min between trains. --headway sets it.
# Assumed clearing: 1 min until a track can be used again.
# Assumed tracks: double track throughout. --tracks 1 makes it single.
# Assumed line_type: mixed traffic, which selects the UIC 406 limits.
# Assumed loops: none, since no train overtakes or crosses at a point today.
# Assumed max_wait: no train may wait. --max-wait sets it for all.
format: 1
name: A - C
period: 1440  # 24 h
headway: 3  # assumed
clearing: 1  # assumed
tracks: 2  # assumed
line_type: mixed  # assumed
points:
  - {id: A, km: 0.0}
  - {id: B, km: 10.0}
  - {id: C, km: 24.0}
trains:
  - id: local  # 24 min; 1, 2
    run: [10, 14]
    stops: {B: 0}
    departs: ["07:00", "07:30"]
