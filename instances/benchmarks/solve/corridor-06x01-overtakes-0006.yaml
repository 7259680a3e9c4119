format: 1
name: generated corridor 6
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 12.1}
- {id: S02, km: 24.5}
- {id: S03, km: 33.9, loops: 1}
- {id: S04, km: 41.3}
- {id: S05, km: 46.3}
- {id: S06, km: 57.3}
trains:
- id: express
  count: 2
  run: [3.9, 3.9, 3.0, 2.3, 1.6, 3.6]
- id: intercity
  count: 2
  run: [4.9, 4.8, 3.8, 3.0, 2.0, 4.3]
  stops: {S01: 1, S05: 2}
  max_wait: 8
- id: regional
  count: 1
  run: [5.9, 5.9, 4.8, 3.6, 2.3, 5.4]
  stops: {S01: 2, S04: 2, S05: 1}
  max_wait: 15
- id: freight
  count: 1
  run: [9.2, 9.1, 7.0, 5.5, 3.6, 8.3]
  max_wait: 30
max_overtakes: 1
