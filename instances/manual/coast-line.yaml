# An invented double line, in one direction, with how late its trains start.
format: 1
name: Coast line
headway: 3
points:
  - {id: City, km: 0}
  - {id: Dunes, km: 12}
  - {id: Bay, km: 25, loops: 1}
  - {id: Cliff, km: 37}
  - {id: Cape, km: 50}
trains:
  - id: express
    speed: 130
    delay: {chance: 0.4, mean: 4}
    recovery: 5
  - id: local
    run: [8, 8, 8, 8]
    stops: {Dunes: 1, Bay: 1, Cliff: 1}
    max_wait: 8
    delay: {chance: 0.3, mean: 3}
    recovery: 5
