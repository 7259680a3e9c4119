format: 1
name: generated corridor 7
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 7.9}
- {id: S02, km: 14.3}
- {id: S03, km: 25.2, loops: 1}
- {id: S04, km: 30.9}
- {id: S05, km: 40.7}
trains:
- id: express
  count: 2
  run: [2.4, 2.0, 3.3, 1.8, 3.0]
  stops: {S01: 1}
  even_within: 1
- id: intercity
  count: 1
  run: [3.2, 2.5, 4.1, 2.3, 3.7]
  stops: {S01: 2, S03: 1}
  max_wait: 8
- id: regional
  count: 1
  run: [3.8, 3.1, 5.4, 2.6, 4.8]
  stops: {S01: 2, S02: 1, S03: 1.5, S04: 2}
  max_wait: 15
- id: freight
  count: 1
  run: [5.9, 4.9, 8.1, 4.5, 7.2]
  max_wait: 30
