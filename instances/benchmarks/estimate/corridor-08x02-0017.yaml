format: 1
name: generated corridor 17
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 9.7}
- {id: S02, km: 22.0, loops: 1}
- {id: S03, km: 35.6}
- {id: S04, km: 43.2}
- {id: S05, km: 55.1, loops: 1}
- {id: S06, km: 66.4}
- {id: S07, km: 77.4}
trains:
- id: express
  count: 2
  run: [2.9, 3.8, 4.4, 2.3, 3.8, 3.5, 3.6]
  stops: {S04: 1}
- id: intercity
  count: 2
  run: [4.0, 4.9, 5.5, 3.1, 4.6, 4.3, 4.4]
  stops: {S01: 2}
  max_wait: 8
- id: regional
  count: 2
  run: [4.8, 6.1, 6.9, 3.5, 5.7, 5.2, 5.5]
  stops: {S01: 2, S03: 1, S04: 1, S05: 2, S06: 1.5}
  max_wait: 15
- id: freight
  count: 2
  run: [7.0, 8.8, 10.0, 5.8, 9.2, 8.5, 8.6]
  max_wait: 30
