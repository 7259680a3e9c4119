# An instance for capopt. Edit it, then run:  capopt solve THIS_FILE
# Times are minutes (2.5, "2:30", 150s and 2h all work), positions km, speeds km/h, lengths metres.
format: 1
name: Northport to Southgate
headway: 3       # least time between following trains
clearing: 1      # from one train leaving a track until the next may enter it
tracks: 2        # 1 for single track; `sections` can set it for a part of the line
period: 60       # the time that `capopt maximize` fills

points:          # in line order
  - {id: Northport, km: 0}
  - {id: Ashby, km: 14}
  - {id: Midvale, km: 27, loops: 1, loop_length: 750}   # slow trains can be overtaken here
  - {id: Elmford, km: 41}
  - {id: Southgate, km: 56}

trains:          # classes of trains; `from` and `to` give a shorter route or the other direction
  - id: express
    count: 2           # trains in one cycle
    speed: 160
    even_within: 0     # evenly spaced, to the second
  - id: regional
    run: [8, 7.5, 8, 8.5]                       # minutes on each section, in place of a speed
    stops: {Ashby: 1, Midvale: 1, Elmford: 1}   # least dwell
    max_wait: 8        # its journey may be lengthened by this much
    max_count: 4       # `capopt maximize` may run up to this many
  - id: freight
    speed: 80
    length: 650
    max_wait: 20
    brake_loss: 1      # lost before and after each halt
    start_loss: 2

projects:        # what could be built; `capopt invest` ranks them
  - {id: loop-Ashby, cost: 12, point: Ashby, loops: 1}
  - {id: loop-Elmford, cost: 10, point: Elmford, loops: 1}
  - {id: resignal, cost: 25, from: Northport, to: Southgate, headway: 2.5}
