# The aggregate model of Oh and Hong, who work no example. The line is that of
# rules/four-speeds-free-loop.yaml, so that the solver's answer can be set beside it.
format: 1
method: aggregate
name: Four speed classes on 60 km, with and without a siding
length: 60
headway: 3
sidings: [30]
trains:
  - {id: express, count: 2, speed: 150}
  - {id: intercity, count: 2, speed: 120}
  - {id: regional, count: 1, speed: 100}
  - {id: freight, count: 1, speed: 60}
