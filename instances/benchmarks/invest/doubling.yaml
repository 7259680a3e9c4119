format: 1
name: Projects that exclude and require one another
headway: 4
tracks: 1
points: [{id: A, km: 0}, {id: B, km: 16}, {id: C, km: 27, loops: 1, loop_length: 400}, {id: D, km: 45}]
trains:
  - {id: down, speed: 80, max_wait: 15, length: 600}
  - {id: up, from: D, to: A, speed: 80, max_wait: 15, length: 600}
projects:
  - {id: lengthen-C, cost: 2.5, point: C, loop_length: 700}
  - {id: loop-B, cost: 11, point: B, loops: 1}
  - {id: double-C-D, cost: 55, from: C, to: D, tracks: 2, requires: [lengthen-C]}
  - {id: double-A-B, cost: 48, from: A, to: B, tracks: 2, excludes: [loop-B]}
alternatives:
  loops: [lengthen-C, loop-B]
