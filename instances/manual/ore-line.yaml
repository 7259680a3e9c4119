# An invented single line with ten passenger trains a day. Costs are in millions.
format: 1
name: Ore line, freight through a day
period: 24h
tracks: 1
block: absolute
headway: 5
clearing: 3
closures:
  - {from: Mine, to: Port, between: ["00:30", "04:30"]}
points:
  - {id: Mine, km: 0}
  - {id: Redhill, km: 35, loops: 1}
  - {id: Saltpan, km: 65}
  - {id: Wells, km: 95}
  - {id: Port, km: 125}
trains:
  - id: passenger-down
    speed: 100
    stops: {Redhill: 2, Wells: 2}
    departs: ["06:00", "09:00", "12:00", "15:00", "18:00"]
    keep_within: 0
  - id: passenger-up
    from: Port
    to: Mine
    speed: 100
    stops: {Wells: 2, Redhill: 2}
    departs: ["07:30", "10:30", "13:30", "16:30", "19:30"]
    keep_within: 0
  - {id: loaded, count: 0, max_count: 5, speed: 50, max_wait: 45, brake_loss: 2, start_loss: 4}
  - id: empty
    from: Port
    to: Mine
    count: 0
    max_count: 5
    pairs_with: loaded
    speed: 60
    max_wait: 45
    brake_loss: 1
    start_loss: 2
projects:
  - {id: loop-Saltpan, cost: 8, point: Saltpan, loops: 1}
  - {id: loop-Wells, cost: 10, point: Wells, loops: 1}
  - {id: signals, cost: 25, from: Mine, to: Port, block: headway}
