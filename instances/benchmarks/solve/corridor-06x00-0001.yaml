format: 1
name: generated corridor 1
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 6.2}
- {id: S02, km: 18.8}
- {id: S03, km: 30.7}
- {id: S04, km: 38.0}
- {id: S05, km: 47.5}
trains:
- id: express
  count: 2
  run: [2.0, 4.1, 3.6, 2.2, 3.1]
  stops: {S03: 2}
- id: intercity
  count: 2
  run: [2.5, 5.0, 4.5, 2.8, 3.6]
  stops: {S02: 1.5}
  max_wait: 8
- id: regional
  count: 1
  run: [3.1, 6.1, 5.9, 3.7, 4.6]
  stops: {S01: 1, S02: 1.5, S03: 2}
  max_wait: 15
- id: freight
  count: 1
  run: [4.8, 9.1, 9.0, 5.6, 7.0]
  max_wait: 30
