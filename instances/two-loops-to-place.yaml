format: 1
name: Where should loops go on 90 km of plain line?
headway: 4
points: [{id: A, km: 0}, {id: B, km: 90}]
trains:
  - {id: fast, speed: 180}
  - {id: slow, speed: 60, max_wait: 16}
