format: 1
name: generated corridor 20
headway: 3
tracks: 1
points:
- {id: S00, km: 0.0}
- {id: S01, km: 13.2}
- {id: S02, km: 24.4, loops: 1}
- {id: S03, km: 36.3, loops: 1}
- {id: S04, km: 49.4}
- {id: S05, km: 56.7}
trains:
- id: intercity-down
  count: 1
  run: [5.4, 4.6, 4.7, 5.0, 2.9]
  stops: {S02: 1.5}
  max_wait: 8
  departs: ['06:44']
- id: regional-down
  count: 1
  run: [6.3, 5.3, 5.8, 6.5, 3.5]
  stops: {S01: 1, S02: 2, S03: 1, S04: 1}
  max_wait: 15
  departs: ['07:16']
- id: freight-down
  count: 1
  run: [9.6, 8.1, 8.7, 10.1, 5.4]
  max_wait: 30
  departs: ['08:29']
- id: intercity-up
  count: 1
  from: S05
  to: S00
  run: [2.8, 5.3, 4.7, 4.2, 5.4]
  stops: {S03: 2}
  max_wait: 8
  departs: ['07:55']
- id: regional-up
  count: 1
  from: S05
  to: S00
  run: [3.5, 6.1, 5.8, 5.4, 6.3]
  stops: {S04: 2, S02: 1.5, S01: 1.5}
  max_wait: 15
  departs: ['06:00']
- id: freight-up
  count: 1
  from: S05
  to: S00
  run: [5.3, 10.2, 8.5, 8.1, 9.6]
  max_wait: 30
  departs: ['09:22']
period: 253
