name: Three stations
headway: 3
period: 40
points: [{id: A, km: 0}, {id: B, km: 10}, {id: C, km: 24}]
trains:
  - {id: fast, speed: 120, departs: ["00:00", "00:30"]}
  - {id: slow, run: [10, 14], stops: {B: 1}, max_wait: 10, max_count: 4, departs: ["00:02"]}
projects:
  - {id: loop-B, cost: 10.5, point: B, loops: 1}
  - {id: resignal, cost: 20, from: A, to: C, headway: 2}
alternatives: {both: [loop-B, resignal]}
