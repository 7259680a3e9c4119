format: 1
name: generated corridor 18
headway: 3
tracks: 1
points:
- {id: S00, km: 0.0}
- {id: S01, km: 6.6}
- {id: S02, km: 17.6, loops: 1}
- {id: S03, km: 25.6, loops: 1}
- {id: S04, km: 32.4}
- {id: S05, km: 41.8}
trains:
- id: intercity-down
  count: 1
  run: [2.6, 4.3, 3.1, 2.6, 3.8]
  max_wait: 8
- id: regional-down
  count: 1
  run: [3.3, 5.2, 3.8, 3.4, 4.6]
  stops: {S01: 1, S02: 2, S03: 1.5, S04: 1.5}
  max_wait: 15
- id: intercity-up
  count: 1
  from: S05
  to: S00
  run: [3.6, 2.6, 3.2, 4.5, 2.5]
  stops: {S02: 2, S01: 1.5}
  max_wait: 8
- id: regional-up
  count: 1
  from: S05
  to: S00
  run: [4.4, 3.3, 3.9, 5.5, 3.1]
  stops: {S04: 2, S03: 2, S02: 1.5, S01: 1}
  max_wait: 15
