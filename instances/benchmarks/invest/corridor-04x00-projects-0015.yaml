format: 1
name: generated corridor 15
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 13.7}
- {id: S02, km: 18.8}
- {id: S03, km: 30.4}
- {id: S04, km: 36.8}
trains:
- id: express
  count: 1
  run: [4.1, 1.7, 3.7, 2.1]
- id: intercity
  count: 1
  run: [5.5, 2.0, 4.5, 2.5]
  max_wait: 8
- id: regional
  count: 1
  run: [6.4, 2.6, 5.6, 3.0]
  stops: {S01: 2, S02: 1.5, S03: 1.5}
  max_wait: 15
- id: freight
  count: 1
  run: [10.3, 4.0, 8.8, 4.8]
  max_wait: 30
projects:
- {id: loop-S01, cost: 8, point: S01, loops: 1}
- {id: loop-S02, cost: 11, point: S02, loops: 1}
- {id: loop-S03, cost: 10, point: S03, loops: 1}
- {id: resignal, cost: 37, from: S00, to: S04, headway: 2.5}
