# Public measurements: KNMI's wind and Rijkswaterstaat's water levels (docs/inputs.md says where to get them).
#   BOIWIND_DATA=/folder/with/knmi/and/rws boiwind run configs/measured.yaml
# No model archive is used: docs/validation.md says what the results are worth.
reference_year: 2019  # that of the levels in KNMI's TR-406, to compare with them

stations:
  # The high waters up to 1940, joined with later hourly levels where there are any.
  vlissing:
    name: Vlissingen
    rd: [30480, 385220]
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_310_*.zip"}
      measured_level:
        files: ["${BOIWIND_DATA}/rws/high-waters/Vlissingen_*", "${BOIWIND_DATA}/rws/dia/VLISSGN_obs*"]
    wind: {}
    level: {}
    reference_values:
      - source: KNMI TR-406
        quantity: wl
        year: 2019
        values: {10: 3.8, 100: 4.22, 1000: 4.63, 10000: 5.03}
        sd: {10: 0.05, 100: 0.09, 1000: 0.12, 10000: 0.17}
  hoekvanh:
    name: Hoek van Holland
    rd: [67930, 445000]
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_330_*.zip"}
      measured_level:
        files: ["${BOIWIND_DATA}/rws/high-waters/HoekvanHolland_*", "${BOIWIND_DATA}/rws/dia/HOEKVHLD_obs19.txt*"]
    wind: {}
    level: {}
    reference_values:
      - source: KNMI TR-406
        quantity: wl
        year: 2019
        values: {10: 3.05, 100: 3.58, 1000: 4.1, 10000: 4.61}
        sd: {10: 0.05, 100: 0.08, 1000: 0.12, 10000: 0.17}
  # The hourly wind begins after these levels end. For a whole Hydra-NL set, hydra-nl/hoekvanh_set.yaml, the high
  # waters take their direction and speed from the daily wind of Rotterdam, which begins in 1957.
  hoekvanh_set:
    name: Hoek van Holland, with the daily wind of Rotterdam
    rd: [67930, 445000]
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/daily/etmgeg_344.zip"}
      measured_level:
        files: ["${BOIWIND_DATA}/rws/high-waters/HoekvanHolland_*", "${BOIWIND_DATA}/rws/dia/HOEKVHLD_obs19.txt*"]
    level: {}
    wind_station: hoekvanh
  ijmuiden:
    name: IJmuiden
    rd: [98430, 497500]
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_225_*.zip"}
      measured_level: {files: "${BOIWIND_DATA}/rws/high-waters/IJmuiden_*"}
    wind: {}
    level: {}
    reference_values:
      - source: KNMI TR-406
        quantity: wl
        year: 2019
        values: {10: 2.93, 100: 3.46, 1000: 3.99, 10000: 4.5}
        sd: {10: 0.06, 100: 0.09, 1000: 0.14, 10000: 0.2}
  denhelde:
    name: Den Helder, with the wind of De Kooy
    rd: [111850, 553230]
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_235_*.zip"}
      measured_level: {files: "${BOIWIND_DATA}/rws/high-waters/DenHelder_*"}
    wind: {}
    level: {period: [1933, 1940]}  # the Afsluitdijk, closed in 1932, raised the storm levels
    reference_values:
      - source: KNMI TR-406
        quantity: wl
        year: 2019
        values: {10: 2.66, 100: 3.21, 1000: 3.75, 10000: 4.26}
        sd: {10: 0.08, 100: 0.12, 1000: 0.18, 10000: 0.24}
  harlinge:
    name: Harlingen
    rd: [156480, 576550]
    sources:
      measured_level: {files: "${BOIWIND_DATA}/rws/high-waters/Harlingen_*"}
    level: {period: [1933, 1940]}  # the Afsluitdijk, closed in 1932, raised the storm levels
    reference_values:
      - source: KNMI TR-406
        quantity: wl
        year: 2019
        values: {10: 3.45, 100: 4.05, 1000: 4.59, 10000: 5.09}
        sd: {10: 0.05, 100: 0.08, 1000: 0.12, 10000: 0.16}
  delfzijl:
    name: Delfzijl
    rd: [258000, 594430]
    sources:
      measured_level: {files: "${BOIWIND_DATA}/rws/high-waters/Delfzijl_*"}
    level: {}
    reference_values:
      - source: KNMI TR-406
        quantity: wl
        year: 2019
        values: {10: 4.11, 100: 4.87, 1000: 5.59, 10000: 6.29}
        sd: {10: 0.09, 100: 0.14, 1000: 0.21, 10000: 0.29}

  # Wind alone.
  cadzand:
    name: Cadzand
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_308_*.zip"}
    wind: {}
  schiphol:
    name: Schiphol
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_240_*.zip"}
    wind: {}
  texelhors:
    name: Texelhors
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_229_*.zip"}
    wind: {}
  vlieland:
    name: Vlieland
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_242_*.zip"}
    wind: {}
  huibertg:
    name: Huibertgat
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_285_*.zip"}
    wind: {}
  hoorn:
    name: Hoorn, Terschelling
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_251_*.zip"}
    wind: {}
  stavoren:
    name: Stavoren
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_267_*.zip"}
    wind: {}
  lauwerso:
    name: Lauwersoog
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_277_*.zip"}
    wind: {}
  eelde:
    name: Eelde
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_280_*.zip"}
    wind: {}
  schaar:
    name: Schaar
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_316_*.zip"}
    wind: {}
  wilhelminadorp:
    name: Wilhelminadorp
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_323_*.zip"}
    wind: {}
  rotterdam:
    name: Rotterdam
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_344_*.zip"}
    wind: {}
