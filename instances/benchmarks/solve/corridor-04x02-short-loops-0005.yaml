format: 1
name: generated corridor 5
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 10.6}
- {id: S02, km: 22.3, loops: 1, loop_length: 450}
- {id: S03, km: 34.5}
- {id: S04, km: 48.0}
- {id: S05, km: 59.7, loops: 1}
- {id: S06, km: 73.0}
- {id: S07, km: 78.3}
trains:
- id: express
  count: 1
  run: [3.5, 3.7, 4.0, 4.1, 3.7, 4.1, 1.7]
  stops: {S02: 1}
  length: 200
- id: intercity
  count: 1
  run: [4.3, 4.4, 4.9, 5.3, 4.4, 5.5, 2.0]
  stops: {S03: 2, S04: 2, S06: 1}
  max_wait: 8
  length: 250
- id: regional
  count: 1
  run: [5.0, 5.9, 5.7, 6.8, 5.6, 6.1, 2.5]
  stops: {S02: 2, S03: 1.5, S04: 1, S05: 1.5, S06: 1.5}
  max_wait: 15
  length: 120
- id: freight
  count: 1
  run: [8.2, 8.8, 9.0, 10.1, 9.0, 9.5, 4.2]
  max_wait: 30
  length: 700
