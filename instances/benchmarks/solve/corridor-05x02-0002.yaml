format: 1
name: generated corridor 2
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 13.6}
- {id: S02, km: 27.1, loops: 1}
- {id: S03, km: 32.6}
- {id: S04, km: 38.4, loops: 1}
- {id: S05, km: 50.9}
- {id: S06, km: 62.5}
trains:
- id: express
  count: 2
  run: [4.2, 4.3, 1.8, 1.8, 3.8, 3.6]
- id: intercity
  count: 1
  run: [5.3, 5.2, 2.1, 2.2, 4.9, 4.5]
  stops: {S05: 1}
  max_wait: 8
- id: regional
  count: 1
  run: [6.4, 6.3, 2.7, 2.8, 6.1, 5.6]
  stops: {S02: 1.5, S03: 2, S04: 1.5}
  max_wait: 15
- id: freight
  count: 1
  run: [10.1, 10.5, 4.1, 4.5, 9.3, 8.9]
  max_wait: 30
