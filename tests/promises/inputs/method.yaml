# Kim, Kim, Bae and Wang, Tables 8 to 12.
format: 1
method: block-headway
name: Gyeongin line, Guro to Incheon, with dwells from demand
length: 27
running: 36.5
block_length: 270
train_length: 220
margin: 29.3
utilisation: 0.6
dwell: 9.5            # the flat 30 s at 19 stations, for comparison
demand:
  trains: 62
  period: 3h
  scale_to: [1000, 2000, 3076, 4000, 5000, 6000, 6500, 7000, 8000, 9000, 10000, 11000, 12000, 13000]
  passengers:         # boarding and alighting in the peak hour
    Guil: 1307
    Gaebong: 4164
    Oryu-dong: 2081
    Onsu: 1327
    Yeokgok: 5932
    Sosa: 2436
    Bucheon: 7724
    Jung-dong: 1962
    Songnae: 7801
    Bugae: 2063
    Bupyeong: 7821
    Baegun: 1464
    Dongam: 4505
    Ganseok: 1101
    Juan: 5020
    Dohwa: 611
    Jemulpo: 1337
    Dowon: 886
    Dongincheon: 3501
    Incheon: 531
