format: 1
name: generated corridor 8
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 7.0}
- {id: S02, km: 20.7}
- {id: S03, km: 26.8, loops: 1}
- {id: S04, km: 38.1}
- {id: S05, km: 43.9}
trains:
- id: express
  count: 2
  run: [2.3, 4.2, 2.0, 3.6, 1.8]
  stops: {S04: 1}
- id: intercity
  count: 1
  run: [2.8, 5.5, 2.4, 4.4, 2.4]
  stops: {S03: 1.5}
  max_wait: 8
- id: regional
  count: 1
  run: [3.4, 6.5, 3.0, 5.4, 2.9]
  stops: {S01: 1, S02: 2, S04: 1}
  max_wait: 15
- id: freight
  count: 1
  run: [5.3, 9.8, 4.7, 8.2, 4.5]
  max_wait: 30
headways:
  freight: {express: 5}
sections:
- {from: S01, to: S02, headway: 4}
