format: 1
name: generated corridor 19
headway: 3
points:
- {id: S00, km: 0.0}
- {id: S01, km: 11.1}
- {id: S02, km: 23.2}
- {id: S03, km: 32.9, loops: 1}
- {id: S04, km: 42.5}
- {id: S05, km: 51.0}
trains:
- id: express
  count: 2
  run: [3.4, 3.7, 3.0, 3.0, 2.6]
  departs: ['06:38', '08:47']
- id: intercity
  count: 2
  run: [4.4, 4.6, 3.7, 3.7, 3.4]
  max_wait: 8
  departs: ['07:04', '07:35']
- id: regional
  count: 2
  run: [5.2, 6.0, 4.8, 4.6, 4.2]
  stops: {S01: 1.5, S03: 1, S04: 2}
  max_wait: 15
  departs: ['06:00', '09:11']
- id: freight
  count: 2
  run: [8.4, 8.7, 7.1, 7.0, 6.1]
  max_wait: 30
  departs: ['08:03', '09:47']
period: 271
