format: 1
name: generated corridor 23
headway: 3
tracks: 1
points:
- {id: S00, km: 0.0}
- {id: S01, km: 13.3}
- {id: S02, km: 26.8}
- {id: S03, km: 39.8, loops: 1}
- {id: S04, km: 45.6}
- {id: S05, km: 55.9}
trains:
- id: intercity-down
  count: 1
  run: [5.3, 5.1, 5.0, 2.3, 4.0]
  stops: {S02: 1.5, S03: 1}
  max_wait: 8
  max_count: 4
  value: 1
- id: intercity-up
  count: 1
  from: S05
  to: S00
  run: [3.9, 2.4, 5.1, 5.4, 5.3]
  stops: {S03: 2}
  max_wait: 8
  max_count: 4
  value: 1
period: 60
