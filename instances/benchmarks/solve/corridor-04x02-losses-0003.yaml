format: 1
name: generated corridor 3
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 7.1}
- {id: S02, km: 17.0, loops: 1}
- {id: S03, km: 25.3, loops: 1}
- {id: S04, km: 35.7}
- {id: S05, km: 46.3}
trains:
- id: express
  count: 1
  run: [2.1, 3.2, 2.6, 3.2, 3.5]
  brake_loss: 1
  start_loss: 1.5
- id: intercity
  count: 1
  run: [2.7, 4.0, 3.4, 4.1, 4.3]
  stops: {S02: 1.5}
  max_wait: 8
  brake_loss: 1
  start_loss: 1.5
- id: regional
  count: 1
  run: [3.5, 4.9, 3.9, 5.1, 5.3]
  stops: {S01: 2, S02: 1.5, S03: 1, S04: 1.5}
  max_wait: 15
  brake_loss: 0.5
  start_loss: 1
- id: freight
  count: 1
  run: [5.1, 7.2, 6.0, 8.2, 7.9]
  max_wait: 30
  brake_loss: 0.5
  start_loss: 1
