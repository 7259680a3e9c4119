format: 1
method: yamagishi
name: A method file with made-up values
utilisation: 0.65
headway: 3.5
sections: 12
passing_sections: 4
arrival_gap: 3.5
departure_gap: 2
slow_share: 0.4
slow_run: 7
slow_dwell: 1
fast:
  - {id: express, share: 0.35, group_share: 0.2, run: 4.5, dwell: 0}
  - {id: intercity, share: 0.25, group_share: 0.15, run: 5.5, dwell: 0.5}
