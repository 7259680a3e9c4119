format: 1
name: The trains that must run do not fit in the period
period: 20
headway: 3
points: [{id: A, km: 0}, {id: B, km: 40}]
trains:
  - {id: fast, speed: 160, max_count: 4}
  - {id: slow, speed: 60}
