# Ki, Park, Kim and Kim, Tables 5 to 11, with the middle of their three tamping cycles.
# Table 7 prints 10 tamping machines and 17 ballast cleaners; its results need 17 here.
format: 1
method: utilisation
name: Korail's conventional lines, utilisation from maintenance and delay
maintenance:
  track_km: 5720
  cycles: 2
  machines: 17
  machine_speed: 1.1
  work_days: 180
  ballast: 60
  ancillary: 180      # 90 for power work, 60 to prepare and clear up, 30 to confirm power off
  station_spacing: 7.36
  travel_speed: 25
  variation: 0.02
delay: {total: 591948, trains_run: 1131463, trains: 200}
