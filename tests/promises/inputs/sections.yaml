# Kim Yeon-kyu, Tables 5 to 8. Suwon-Cheonan is worked from its train pairs; the paper gives only
# the mean headway of the other sections. Table 8 follows from these values of subsections,
# although Table 3 lists 9 for Suwon-Cheonan.
format: 1
method: uic405
name: Gyeongbu line, Seoul to Daejeon, by UIC 405
sections:
  - {from: Seoul, to: Yeongdeungpo, direction: up, subsections: 3, mean_headway: 5.72}
  - {from: Yeongdeungpo, to: Suwon, direction: up, subsections: 1, mean_headway: 5.40}
  - from: Suwon
    to: Cheonan
    direction: up
    subsections: 3
    successions:
      class 1: {1 stops: 1, 1 passes: 94, 2 stops: 4, 2 passes: 8, 3 stops: 7, 3 passes: 2}
      class 2: {1 passes: 13, 2 stops: 1, 2 passes: 10, 3 stops: 1}
      class 3: {1 passes: 8, 2 passes: 2, 3 stops: 1}
    headways:
      class 1: {1 stops: 4.29, 1 passes: 4.29, 2 stops: 3.65, 2 passes: 4.15, 3 stops: 3.65, 3 passes: 4.75}
      class 2: {1 passes: 7.79, 2 stops: 6.44, 2 passes: 6.44, 3 stops: 5.67}
      class 3: {1 passes: 13.79, 2 passes: 12.44, 3 stops: 10.40}
  - {from: Cheonan, to: Jochiwon, direction: up, subsections: 3, mean_headway: 5.54}
  - {from: Jochiwon, to: Daejeon, direction: up, subsections: 3, mean_headway: 5.51}
  - {from: Seoul, to: Yeongdeungpo, direction: down, subsections: 3, mean_headway: 5.63}
  - {from: Yeongdeungpo, to: Suwon, direction: down, subsections: 1, mean_headway: 5.36}
  - from: Suwon
    to: Cheonan
    direction: down
    subsections: 3
    successions:
      class 1: {1 stops: 2, 1 passes: 85, 2 stops: 8, 2 passes: 7, 3 stops: 5}
      class 2: {1 passes: 15, 2 stops: 3, 2 passes: 18, 3 stops: 1}
      class 3: {1 stops: 1, 1 passes: 5, 2 passes: 1}
    headways:
      class 1: {1 stops: 4.27, 1 passes: 4.27, 2 stops: 3.65, 2 passes: 4.11, 3 stops: 3.65}
      class 2: {1 passes: 7.77, 2 stops: 6.40, 2 passes: 6.40, 3 stops: 5.67}
      class 3: {1 stops: 13.77, 1 passes: 13.77, 2 passes: 12.40}
  - {from: Cheonan, to: Jochiwon, direction: down, subsections: 3, mean_headway: 5.59}
  - {from: Jochiwon, to: Daejeon, direction: down, subsections: 3, mean_headway: 5.38}
