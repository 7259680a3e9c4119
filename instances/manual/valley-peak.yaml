# An invented line. This is what `capopt import` makes of timetables/valley-line.csv, with the
# headway and the loop put right, and a freight class added.
format: 1
name: Valley line, 07:00 to 09:00
period: 120
repeats: false
headway: 4
points:
  - {id: Aton, km: 0}
  - {id: Beeford, km: 9}
  - {id: Ceeham, km: 21, loops: 1, loop_length: 600}
  - {id: Deeport, km: 34}
  - {id: Eastend, km: 43}
trains:
  - id: Local
    run: [8, 9, 10, 8]
    stops: {Beeford: 1, Ceeham: 1, Deeport: 1}
    departs: ["07:10", "07:35", "08:10", "08:35"]
  - id: Express
    run: [5.6, 7.4, 7.7, 5.3]
    stops: {Ceeham: 1}
    departs: ["07:00", "08:00"]
  - {id: Freight, count: 0, speed: 55, length: 550, max_wait: 15, brake_loss: 1, start_loss: 2}
