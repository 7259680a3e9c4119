format: 1
name: generated corridor 10
headway: 3
tracks: 1
points:
- {id: S00, km: 0.0}
- {id: S01, km: 10.1, loops: 1, loop_length: 600}
- {id: S02, km: 19.0}
- {id: S03, km: 29.2, loops: 1}
- {id: S04, km: 36.1}
trains:
- id: intercity-down
  count: 1
  run: [4.1, 3.6, 3.9, 2.7]
  stops: {S02: 1.5}
  max_wait: 8
  brake_loss: 0.5
  start_loss: 0.5
  length: 250
- id: regional-down
  count: 1
  run: [4.7, 4.5, 5.0, 3.3]
  stops: {S01: 2, S02: 1.5, S03: 2}
  max_wait: 15
  brake_loss: 0.5
  start_loss: 1
  length: 120
- id: freight-down
  count: 1
  run: [7.5, 6.6, 7.9, 5.0]
  max_wait: 30
  brake_loss: 0.5
  start_loss: 0.5
  length: 700
- id: intercity-up
  count: 1
  from: S04
  to: S00
  run: [2.7, 3.9, 3.7, 4.0]
  stops: {S02: 1.5}
  max_wait: 8
  brake_loss: 1
  start_loss: 1
  length: 250
- id: regional-up
  count: 1
  from: S04
  to: S00
  run: [3.3, 4.7, 4.3, 5.1]
  stops: {S03: 1, S02: 1, S01: 1.5}
  max_wait: 15
  brake_loss: 1
  start_loss: 1
  length: 120
- id: freight-up
  count: 1
  from: S04
  to: S00
  run: [5.1, 7.7, 6.4, 7.9]
  max_wait: 30
  brake_loss: 0.5
  start_loss: 1.5
  length: 700
