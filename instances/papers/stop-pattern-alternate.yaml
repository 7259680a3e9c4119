# Shon, Kim and Jeong, section 2.2.1.
format: 1
method: stop-pattern
name: Pyeongtaek junction to Osong, every other train calling at Cheonan-Asan
headway: 3.5
dwell: 1.5
pattern: [calling, passing]
period: 960
