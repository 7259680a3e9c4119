format: 1
name: generated corridor 16
headway: 3
tracks: 1
points:
- {id: S00, km: 0.0}
- {id: S01, km: 8.3}
- {id: S02, km: 17.6}
- {id: S03, km: 26.4}
- {id: S04, km: 35.4}
trains:
- id: intercity-down
  count: 1
  run: [3.3, 3.6, 3.5, 3.4]
  stops: {S03: 2}
  max_wait: 8
- id: intercity-up
  count: 1
  from: S04
  to: S00
  run: [3.5, 3.4, 3.7, 3.4]
  stops: {S03: 1, S02: 2}
  max_wait: 8
projects:
- {id: loop-S01, cost: 10, point: S01, loops: 1}
- {id: loop-S02, cost: 19, point: S02, loops: 1}
- {id: loop-S03, cost: 11, point: S03, loops: 1}
- {id: resignal, cost: 32, from: S00, to: S04, headway: 2.5}
