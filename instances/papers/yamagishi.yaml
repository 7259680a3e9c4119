# Kim Yeon-kyu defines the symbols and works no example; these values are an illustration.
format: 1
method: yamagishi
name: Yamagishi's formula, one fast class
utilisation: 0.6      # f
headway: 4            # h
sections: 9           # p
passing_sections: 3   # q
arrival_gap: 4        # r
departure_gap: 2.5    # u
slow_share: 0.3       # v′
slow_run: 8           # t′
slow_dwell: 1         # s′
fast:
  - {id: express, share: 0.7, group_share: 0.25, run: 5.5, dwell: 0}   # v, w, t, s
