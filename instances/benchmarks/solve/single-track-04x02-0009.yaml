format: 1
name: generated corridor 9
headway: 3
tracks: 1
points:
- {id: S00, km: 0.0}
- {id: S01, km: 9.2}
- {id: S02, km: 17.6, loops: 1}
- {id: S03, km: 23.8, loops: 1}
- {id: S04, km: 36.6}
- {id: S05, km: 41.7}
trains:
- id: intercity-down
  count: 1
  run: [3.8, 3.2, 2.5, 5.1, 1.9]
  max_wait: 8
- id: regional-down
  count: 1
  run: [4.3, 4.0, 2.9, 6.2, 2.6]
  stops: {S01: 1, S02: 1.5, S03: 1, S04: 2}
  max_wait: 15
- id: intercity-up
  count: 1
  from: S05
  to: S00
  run: [1.9, 5.0, 2.5, 3.4, 3.5]
  stops: {S04: 1}
  max_wait: 8
- id: regional-up
  count: 1
  from: S05
  to: S00
  run: [2.4, 6.2, 3.1, 3.9, 4.2]
  stops: {S04: 1.5, S03: 2, S02: 1, S01: 1.5}
  max_wait: 15
