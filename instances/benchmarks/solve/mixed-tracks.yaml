format: 1
name: A single-track viaduct between double track, and a shuttle that turns short of it
headway: "2:30"
clearing: 45s
points:
  - {id: Harbour, km: 37}
  - {id: Mill, km: 28, loops: {forward: 1, backward: 0}}
  - {id: East, km: 19, loops: 1}
  - {id: West, km: 12}
  - {id: Summit, km: 0}
sections: [{from: East, to: West, tracks: 1}]
trains:
  - {id: fast-out, speed: 130, max_wait: 3}
  - {id: fast-back, from: Summit, to: Harbour, speed: 130, max_wait: 3}
  - {id: ore, speed: 55, max_wait: 12, start_loss: 1}
  - {id: shuttle, to: East, count: 2, speed: 80, stops: {Mill: {passengers: 120}}, max_wait: 4}
