format: 1
name: generated corridor 104
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 13.6}
- {id: S02, km: 26.4, hold: true}
- {id: S03, km: 38.0, loops: 1}
- {id: S04, km: 45.0}
- {id: S05, km: 53.0, hold: true}
- {id: S06, km: 64.4}
trains:
- id: express
  count: 1
  run: [4.1, 3.9, 3.8, 2.1, 2.6, 3.5]
- id: intercity
  count: 1
  run: [5.4, 5.1, 4.5, 2.8, 3.2, 4.4]
  stops: {S01: 1, S03: 1.5}
  max_wait: 8
- id: regional
  count: 1
  run: [6.6, 6.1, 5.4, 3.4, 3.9, 5.7]
  stops: {S01: 1, S02: 1, S03: 1, S04: 1, S05: 2}
  max_wait: 15
- id: freight
  count: 1
  run: [9.9, 9.6, 8.3, 5.2, 5.8, 8.5]
  max_wait: 30
