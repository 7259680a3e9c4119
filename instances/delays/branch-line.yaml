# An hourly regional train each way, crossing at Mill. All figures are invented.
name: A single-track branch with one loop
period: 60
headway: 3
tracks: 1
points:
  - {id: Town, km: 0}
  - {id: Farm, km: 8}
  - {id: Mill, km: 16, loops: 1}
  - {id: Ford, km: 24}
  - {id: Port, km: 32}
trains:
  - id: down
    run: [6, 6, 6, 6]
    stops: {Mill: 2}
    departs: ["00:00"]
    max_wait: 4
    delay: {chance: 0.6, mean: 4.5}
    recovery: 5
  - id: up
    from: Port
    to: Town
    run: [6, 6, 6, 6]
    stops: {Mill: 2}
    departs: ["00:00"]
    max_wait: 4
    delay: {chance: 0.6, mean: 4.5}
    recovery: 5
projects:
  - {id: loop-Farm, cost: 10, point: Farm, loops: 1}
  - {id: loop-Ford, cost: 12, point: Ford, loops: 1}
  - {id: second-loop-Mill, cost: 6, point: Mill, loops: 1}
  - {id: double-Town-Mill, cost: 70, from: Town, to: Mill, tracks: 2}
