# Public measurements: KNMI's hourly wind and Rijkswaterstaat's water levels (docs/inputs.md says where to get them).
#   BOIWIND_DATA=/folder/with/knmi/and/rws boiwind run configs/measured.yaml
# Short records and no model archive: docs/validation.md says what these results are worth.
reference_year: 2019  # that of the levels in KNMI's TR-406, to compare with them

stations:
  cadzand:
    name: Cadzand
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_308_*.zip"}
    wind: {}
  vlissing:
    name: Vlissingen
    rd: [30480, 385220]
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_310_*.zip"}
      measured_level: {files: "${BOIWIND_DATA}/rws/dia/VLISSGN_obs19.txt*"}
    wind: {}
    level: {shape: 0.93}  # fitted to the rounded levels of TR-406, table 5; not KNMI's own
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
      measured_level: {files: "${BOIWIND_DATA}/rws/dia/HOEKVHLD_obs19.txt*"}
    wind: {}
    level: {shape: 0.92}  # fitted to the rounded levels of TR-406, table 5; not KNMI's own
    reference_values:
      - source: KNMI TR-406
        quantity: wl
        year: 2019
        values: {10: 3.05, 100: 3.58, 1000: 4.1, 10000: 4.61}
        sd: {10: 0.05, 100: 0.08, 1000: 0.12, 10000: 0.17}
  schiphol:
    name: Schiphol
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_240_*.zip"}
    wind: {}
  ijmuiden:
    name: IJmuiden
    sources:
      measured_wind: {files: "${BOIWIND_DATA}/knmi/hourly/uurgeg_225_*.zip"}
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
