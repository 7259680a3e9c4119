# An invented single line that is to get a half-hourly service. Costs are in millions.
format: 1
name: Moor line, half-hourly
tracks: 1
headway: 3
clearing: 1
points:
  - {id: Harbour, km: 0}
  - {id: Mill, km: 8}
  - {id: Fenby, km: 14}
  - {id: Kirkton, km: 23, loops: 1}
  - {id: Tarn, km: 30}
  - {id: Quarry, km: 37}
  - {id: Highmoor, km: 47}
trains:
  - id: out
    count: 2
    even_within: 0
    run: [7, 5, 7, 6, 6, 8]
    stops: {Mill: 1, Fenby: 1, Kirkton: 1, Tarn: 1, Quarry: 1}
    max_wait: 12
  - id: back
    from: Highmoor
    to: Harbour
    count: 2
    even_within: 0
    run: [8, 6, 6, 7, 5, 7]
    stops: {Mill: 1, Fenby: 1, Kirkton: 1, Tarn: 1, Quarry: 1}
    max_wait: 12
projects:
  - {id: loop-Mill, cost: 9, point: Mill, loops: 1}
  - {id: loop-Fenby, cost: 5, point: Fenby, loops: 1}
  - {id: loop-Tarn, cost: 4, point: Tarn, loops: 1}
  - {id: loop-Quarry, cost: 8, point: Quarry, loops: 1}
  - {id: double-Mill-Fenby, cost: 30, from: Mill, to: Fenby, tracks: 2}
