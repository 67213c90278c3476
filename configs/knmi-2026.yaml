# The 7 wind points and 13 tide stations of KNMI's revision of February 2026: 84 files. See docs/revision-2026.md.
#
# The data are KNMI's and are not public. BOIWIND_ARCHIVE is the folder that configs/tr406.yaml describes, with also
#   model/SEAS5_hwloc_230.RData   the model's high waters at Texel Noordzee (DCSM point p315)
#   levels/texeln_*.csv           its measured 10-minute levels, in any format that boiwind reads
# This config is tested on simulated files in those formats, and has not been run on that archive.
# For the files of the whole coast, add the section `coast` of configs/tr406.yaml.

edition: knmi-2026
seed: 1
reference_year: 2035
direction_reference: hoekvanh

# The extremal index has boiwind's coefficients, as KNMI's are not public. To fit them, list stations with
# measured_wind. KNMI pools 308, 320, 225, 229, 242, 285 and the potential wind of 250; all but 229 are here:
# defaults:
#   wind:
#     cluster_line: {stations: [vlissing, hoekvanh, ijmuiden, harlinge, huibertg, westters]}

stations:
  vlissing:
    name: Vlissingen
    rd: [30480, 385220]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/vlissing_wind.RData"}
      model_level: {files: "${BOIWIND_ARCHIVE}/model/vlissing_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/vlissing.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_308_*.zip"}  # Cadzand
    wind: {}
    level: {}

  hoekvanh:
    name: Hoek van Holland
    rd: [67930, 445000]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/hoekvanh_wind.RData"}
      model_level: {files: "${BOIWIND_ARCHIVE}/model/hoekvanh_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/hoekvanh.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_320_*.zip"}  # Lichteiland Goeree
    wind: {}
    level: {}

  ijmuiden:
    name: IJmuiden
    rd: [98430, 497500]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/ijmuiden_wind.RData"}
      model_level: {files: "${BOIWIND_ARCHIVE}/model/ijmuiden_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/ijmuiden.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_225_*.zip"}  # IJmuiden
    wind: {}
    level: {}

  denhelde:
    name: Den Helder
    rd: [111850, 553230]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/denhelde_wind.RData"}
      model_level: {files: "${BOIWIND_ARCHIVE}/model/denhelde_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/denhelde.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_235_*.zip"}  # De Kooy
    wind: {}
    level: {}

  harlinge:
    name: Harlingen
    rd: [156480, 576550]
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/harlinge_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/harlinge.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_242_*.zip"}  # Vlieland
    wind_station: westters
    level: {}

  delfzijl:
    name: Delfzijl
    rd: [258000, 594430]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/delfzijl_wind.RData"}
      model_level: {files: "${BOIWIND_ARCHIVE}/model/delfzijl_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/delfzijl.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_285_*.zip"}  # Huibertgat
    wind: {}
    level: {}

  hansweert:
    name: Hansweert
    rd: [59050, 384960]
    sources:
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/hansweert.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_308_*.zip"}  # Cadzand
    wind_station: vlissing
    level: {model_from: vlissing}

  os11:
    name: OS11
    rd: [23013, 407778]
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/os11_multi_int.RData"}
    wind_station: vlissing
    level: {reference: hoekvanh, sector_reference: vlissing, factor: 0.98}

  denoever:
    name: Den Oever
    rd: [132030, 549440]
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/denoever_multi_int.RData"}
    wind_station: denhelde
    level: {reference: denhelde, offset: 0.1}

  westters:
    name: West-Terschelling
    rd: [143870, 597420]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/westters_wind.RData"}
      model_level: {files: "${BOIWIND_ARCHIVE}/model/westters_multi_int.RData"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_250_*.zip"}  # West Terschelling
    wind: {}
    level: {reference: harlinge, offset: 0.05}

  lauwerso:
    name: Lauwersoog
    rd: [208850, 602790]
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/lauwerso_multi_int.RData"}
    wind_station: huibertg
    level: {reference: harlinge, offset: 0.2}

  huibertg:
    name: Huibertgat
    rd: [221990, 621330]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/huibertg_wind.RData"}
      model_level: {files: "${BOIWIND_ARCHIVE}/model/huibertg_multi_int.RData"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_285_*.zip"}  # Huibertgat
    wind: {}
    level: {reference: harlinge}

  texeln:
    name: Texel Noordzee
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/SEAS5_hwloc_230.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/levels/texeln_*.csv"}
    level:
      period: [1900, 2017]
      peak_rule: {above: 0, hours: 9}
      trend: false
      base_year: 2017
      model_scale_factor: 1.15
      shape_sampling_sd: 0.027
