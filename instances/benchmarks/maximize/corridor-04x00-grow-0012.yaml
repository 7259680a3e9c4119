format: 1
name: generated corridor 12
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 9.3}
- {id: S02, km: 20.2}
- {id: S03, km: 31.2}
- {id: S04, km: 37.5}
trains:
- id: express
  count: 1
  run: [2.9, 3.4, 3.6, 2.0]
  max_count: 4
  value: 2
- id: intercity
  count: 1
  run: [3.5, 4.3, 4.2, 2.6]
  stops: {S01: 2, S03: 1.5}
  max_wait: 8
  max_count: 4
  value: 1
- id: regional
  count: 1
  run: [4.6, 5.4, 5.1, 3.2]
  stops: {S01: 1.5, S02: 1.5, S03: 1}
  max_wait: 15
  max_count: 4
  value: 2
- id: freight
  count: 1
  run: [7.1, 8.6, 8.3, 4.9]
  max_wait: 30
  max_count: 4
  value: 1
period: 30
