# Shon, Kim and Jeong, section 2.1. The joining train leaves the turnout at 170 km/h.
format: 1
method: tvm430
name: Pyeongtaek junction, TVM430 headway and the turnout
blocks: 6
block_length: 1500
train_length: 400
speed: 285
headway: 3            # with the technical margin
turnout: {joining: 171s, distance: 11160}
period: 960
