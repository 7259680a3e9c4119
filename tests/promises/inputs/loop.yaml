headway: 3
tracks: 1
points: [{id: A, km: 0}, {id: B, km: 10, loops: 1}, {id: C, km: 24}]
trains: [{id: down, speed: 60, max_wait: 20}, {id: up, from: C, to: A, speed: 60, max_wait: 20}]
