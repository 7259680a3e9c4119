# Shon, Kim and Jeong, section 2.2.2. The paper prints the calls but not the demand behind them,
# and reads the gaps off its train diagram.
format: 1
method: stop-pattern
name: Pyeongtaek junction to Osong, calls at Cheonan-Asan in proportion to demand
calls: 131
gaps: [5, 4, 5, 4, 9, 5]
needed: 121
period: 960
