format: 1
name: generated corridor 13
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 7.3}
- {id: S02, km: 18.5, loops: 1}
- {id: S03, km: 29.7}
- {id: S04, km: 42.3}
trains:
- id: express
  count: 1
  run: [2.2, 3.4, 3.4, 4.1]
  max_count: 4
  value: 1.5
- id: intercity
  count: 1
  run: [2.8, 4.4, 4.6, 5.0]
  stops: {S01: 1.5, S02: 1.5, S03: 2}
  max_wait: 8
  max_count: 4
  value: 2
- id: regional
  count: 1
  run: [3.5, 5.2, 5.6, 6.0]
  stops: {S01: 1.5, S02: 2, S03: 1.5}
  max_wait: 15
  max_count: 4
  value: 2
- id: freight
  count: 1
  run: [5.7, 8.5, 8.5, 9.3]
  max_wait: 30
  max_count: 4
  value: 2
period: 30
