# The 7 wind points and 12 tide stations of KNMI's report TR-406 (de Valk & van den Brink, 2023), with its
# pairings (section 2), reference stations (table 2) and corrections (section 3.1.3).
#
# The data are KNMI's and are not public. Set BOIWIND_ARCHIVE to a folder that holds
#   model/<station>_wind.RData        SEAS5 stress at the wind point of that station
#   model/<station>_multi_int.RData   SEAS5/DCSM-v5 high waters, with the stress at each
#   high-waters/<station>.txt         measured high waters
#   wind/uurgeg_<number>_*.zip        KNMI's hourly wind
# or change the paths below, then run `boiwind check configs/tr406.yaml`. RData needs the package rdata.
# This config is tested on simulated files in those formats, and has not been run on that archive.
#
# reference_values are shown beside the results and used for nothing else. They are the report's own (tables 3, 5 and 6),
# and those of WBI2017, the statistics in force: what a load model gets from the plain files in pydra-core 0.0.12, by
# adding up the 12 sectors with 360 blocks a year. Those sums are higher than WBI2017's own omnidirectional figures.
# wind_station names the wind point of a tide station that has none. The report gives it for Harlingen and Hansweert;
# for OS11, Den Oever and Lauwersoog it is the point of the neighbouring station.

seed: 1
reference_year: 2035
direction_reference: hoekvanh
defaults:
  level: {base_year: 2019}

stations:
  vlissing:
    name: Vlissingen
    rd: [30480, 385220]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/vlissing_wind.RData"}  # 52.00 N, 2.75 E
      model_level: {files: "${BOIWIND_ARCHIVE}/model/vlissing_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/vlissing.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_308_*.zip"}  # Cadzand
    wind: {}
    level: {}
    reference_values:
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 3.80, 100: 4.22, 1000: 4.63, 10000: 5.03, 100000: 5.44, 1000000: 5.83, 10000000: 6.23}
        sd: {10: 0.05, 100: 0.09, 1000: 0.12, 10000: 0.17, 100000: 0.22, 1000000: 0.28, 10000000: 0.34}
      - source: WBI2017, sum over sectors
        quantity: potwind
        values: {10: 23.94, 100: 28.16, 1000: 32.40, 10000: 36.67}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 3.830, 100: 4.396, 1000: 4.952, 10000: 5.493}

  hoekvanh:
    name: Hoek van Holland
    rd: [67930, 445000]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/hoekvanh_wind.RData"}  # 52.50 N, 3.50 E
      model_level: {files: "${BOIWIND_ARCHIVE}/model/hoekvanh_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/hoekvanh.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_320_*.zip"}  # Lichteiland Goeree
    wind: {}
    level: {}
    reference_values:
      - {source: "TR-406, table 3", quantity: potwind, values: {10000: 33.9}, sd: {10000: 0.8}}
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 3.05, 100: 3.58, 1000: 4.10, 10000: 4.61, 100000: 5.12, 1000000: 5.62, 10000000: 6.12}
        sd: {10: 0.05, 100: 0.08, 1000: 0.12, 10000: 0.17, 100000: 0.22, 1000000: 0.28, 10000000: 0.35}
      - source: WBI2017, sum over sectors
        quantity: potwind
        values: {10: 24.31, 100: 28.29, 1000: 32.34, 10000: 36.42}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 3.042, 100: 3.696, 1000: 4.405, 10000: 5.161}

  ijmuiden:
    name: IJmuiden
    rd: [98430, 497500]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/ijmuiden_wind.RData"}  # 53.00 N, 3.75 E
      model_level: {files: "${BOIWIND_ARCHIVE}/model/ijmuiden_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/ijmuiden.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_225_*.zip"}  # IJmuiden
    wind: {}
    level: {}
    reference_values:
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 2.93, 100: 3.46, 1000: 3.99, 10000: 4.50, 100000: 5.01, 1000000: 5.51, 10000000: 6.00}
        sd: {10: 0.06, 100: 0.09, 1000: 0.14, 10000: 0.20, 100000: 0.26, 1000000: 0.32, 10000000: 0.39}
      - source: WBI2017, sum over sectors
        quantity: potwind
        values: {10: 25.56, 100: 29.82, 1000: 34.11, 10000: 38.45}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 2.921, 100: 3.613, 1000: 4.352, 10000: 5.134}

  denhelde:
    name: Den Helder
    rd: [111850, 553230]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/denhelde_wind.RData"}  # 53.50 N, 4.00 E
      model_level: {files: "${BOIWIND_ARCHIVE}/model/denhelde_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/denhelde.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_229_*.zip"}  # Texelhors
    wind: {}
    level: {}
    reference_values:
      - {source: "TR-406, table 3", quantity: potwind, values: {10000: 33.8}, sd: {10000: 0.8}}
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 2.66, 100: 3.21, 1000: 3.75, 10000: 4.26, 100000: 4.76, 1000000: 5.25, 10000000: 5.73}
        sd: {10: 0.08, 100: 0.12, 1000: 0.18, 10000: 0.24, 100000: 0.31, 1000000: 0.39, 10000000: 0.47}
      - source: WBI2017 at De Kooy, sum over sectors
        quantity: potwind
        values: {10: 24.63, 100: 29.01, 1000: 33.56, 10000: 38.22}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 2.760, 100: 3.389, 1000: 3.948, 10000: 4.458}

  harlinge:
    name: Harlingen
    rd: [156480, 576550]
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/harlinge_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/harlinge.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_242_*.zip"}  # Vlieland
    wind_station: westters
    level: {}
    reference_values:
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 3.45, 100: 4.05, 1000: 4.59, 10000: 5.09, 100000: 5.56, 1000000: 6.01, 10000000: 6.44}
        sd: {10: 0.05, 100: 0.08, 1000: 0.12, 10000: 0.16, 100000: 0.21, 1000000: 0.26, 10000000: 0.31}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 3.566, 100: 4.157, 1000: 4.661, 10000: 5.106}

  delfzijl:
    name: Delfzijl
    rd: [258000, 594430]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/delfzijl_wind.RData"}  # 54.00 N, 6.50 E
      model_level: {files: "${BOIWIND_ARCHIVE}/model/delfzijl_multi_int.RData"}
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/delfzijl.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_285_*.zip"}  # Huibertgat
    wind: {}
    level: {}
    reference_values:
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 4.11, 100: 4.87, 1000: 5.59, 10000: 6.29, 100000: 6.97, 1000000: 7.63, 10000000: 8.27}
        sd: {10: 0.09, 100: 0.14, 1000: 0.21, 10000: 0.29, 100000: 0.37, 1000000: 0.47, 10000000: 0.56}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 4.245, 100: 5.066, 1000: 5.767, 10000: 6.387}

  hansweert:
    name: Hansweert
    rd: [59050, 384960]
    sources:
      measured_level: {files: "${BOIWIND_ARCHIVE}/high-waters/hansweert.txt"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_308_*.zip"}  # Cadzand
    wind_station: vlissing
    level: {model_from: vlissing}
    reference_values:
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 4.34, 100: 4.82, 1000: 5.30, 10000: 5.77, 100000: 6.23, 1000000: 6.70, 10000000: 7.15}
        sd: {10: 0.06, 100: 0.10, 1000: 0.15, 10000: 0.20, 100000: 0.26, 1000000: 0.33, 10000000: 0.40}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 4.355, 100: 5.001, 1000: 5.655, 10000: 6.309}

  os11:
    name: OS11
    rd: [23013, 407778]
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/os11_multi_int.RData"}
    wind_station: vlissing
    level: {reference: hoekvanh, sector_reference: vlissing, factor: 0.98}
    reference_values:
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 3.33, 100: 3.80, 1000: 4.27, 10000: 4.74, 100000: 5.20, 1000000: 5.67, 10000000: 6.13}
        sd: {10: 0.04, 100: 0.07, 1000: 0.11, 10000: 0.15, 100000: 0.20, 1000000: 0.26, 10000000: 0.32}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 3.333, 100: 3.913, 1000: 4.491, 10000: 5.065}

  denoever:
    name: Den Oever
    rd: [132030, 549440]
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/denoever_multi_int.RData"}
    wind_station: denhelde
    level: {reference: denhelde, offset: 0.1}
    reference_values:
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 3.21, 100: 3.84, 1000: 4.44, 10000: 5.02, 100000: 5.58, 1000000: 6.13, 10000000: 6.66}
        sd: {10: 0.09, 100: 0.14, 1000: 0.20, 10000: 0.27, 100000: 0.35, 1000000: 0.43, 10000000: 0.52}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 3.240, 100: 3.909, 1000: 4.488, 10000: 5.005}

  westters:
    name: West-Terschelling
    rd: [143870, 597420]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/westters_wind.RData"}  # 53.75 N, 4.50 E
      model_level: {files: "${BOIWIND_ARCHIVE}/model/westters_multi_int.RData"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_250_*.zip"}  # West Terschelling
    wind: {}
    level: {reference: harlinge, offset: 0.05}
    reference_values:
      - {source: "TR-406, table 3", quantity: potwind, values: {10000: 33.7}, sd: {10000: 0.8}}
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 2.99, 100: 3.53, 1000: 4.06, 10000: 4.57, 100000: 5.07, 1000000: 5.56, 10000000: 6.03}
        sd: {10: 0.04, 100: 0.07, 1000: 0.12, 10000: 0.16, 100000: 0.22, 1000000: 0.28, 10000000: 0.34}
      - source: WBI2017, sum over sectors
        quantity: potwind
        values: {10: 25.42, 100: 29.35, 1000: 33.32, 10000: 37.31}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 3.022, 100: 3.556, 1000: 3.997, 10000: 4.374}

  lauwerso:
    name: Lauwersoog
    rd: [208850, 602790]
    sources:
      model_level: {files: "${BOIWIND_ARCHIVE}/model/lauwerso_multi_int.RData"}
    wind_station: huibertg
    level: {reference: harlinge, offset: 0.2}
    reference_values:
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 3.48, 100: 4.06, 1000: 4.62, 10000: 5.15, 100000: 5.66, 1000000: 6.16, 10000000: 6.64}
        sd: {10: 0.05, 100: 0.08, 1000: 0.12, 10000: 0.17, 100000: 0.22, 1000000: 0.28, 10000000: 0.35}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 3.552, 100: 4.174, 1000: 4.725, 10000: 5.224}

  huibertg:
    name: Huibertgat
    rd: [221990, 621330]
    sources:
      model_stress: {files: "${BOIWIND_ARCHIVE}/model/huibertg_wind.RData"}  # 54.00 N, 5.75 E
      model_level: {files: "${BOIWIND_ARCHIVE}/model/huibertg_multi_int.RData"}
      measured_wind: {files: "${BOIWIND_ARCHIVE}/wind/uurgeg_285_*.zip"}  # Huibertgat
    wind: {}
    level: {reference: harlinge}
    reference_values:
      - {source: "TR-406, table 3", quantity: potwind, values: {10000: 33.4}, sd: {10000: 0.6}}
      - source: TR-406, tables 5 and 6
        quantity: wl
        year: 2019
        values: {10: 3.06, 100: 3.62, 1000: 4.16, 10000: 4.69, 100000: 5.20, 1000000: 5.70, 10000000: 6.20}
        sd: {10: 0.05, 100: 0.08, 1000: 0.12, 10000: 0.17, 100000: 0.22, 1000000: 0.29, 10000000: 0.36}
      - source: WBI2017, sum over sectors
        quantity: wl
        year: 2017
        values: {10: 3.013, 100: 3.609, 1000: 4.179, 10000: 4.728}

# The coast as the load models divide it: docs/coast.md. `bundled` has the names in pydra-core 0.0.12's settings, and
# `hlcd` the ids in the HLCD of WBI2017.
coast:
  gauges:
    hansweert: {hlcd: 33, bundled: {30deg: Zeewaterstand/Hansweert/CondPovHansweert_12u_zichtjaar2017.txt}}
    vlissing: {hlcd: 42, bundled: {30deg: Zeewaterstand/Vlissingen/CondPovVlissingen_12u_zichtjaar2017.txt}}
    vlissing_virtual:
      copy_of: vlissing
      rd: [35480, 393880]
      hlcd: 43
      bundled: {30deg: Zeewaterstand/Vlissingen virtueel/CondPovVlissingen-Additional_12u_zichtjaar2017.txt}
    os11:
      hlcd: 41
      bundled:
        30deg: Zeewaterstand/Oosterschelde/CondPovOS11_12u_zichtjaar2017.txt
        22hdeg: Zeewaterstand/Oosterschelde/CondPovOS11_16sectoren_12u_2023.txt
    hoekvanh: {hlcd: 35, bundled: {30deg: Zeewaterstand/Hoek van Holland/CondPovHoekvanHolland_12u_zichtjaar2017.txt}}
    ijmuiden: {hlcd: 37, bundled: {30deg: Zeewaterstand/IJmuiden/CondPovIJmuiden_12u_zichtjaar2017.txt}}
    ijmuiden_virtual:
      copy_of: ijmuiden
      rd: [108133, 495081]
      hlcd: 38
      bundled: {30deg: Zeewaterstand/IJmuiden virtueel/CondPovIJmuiden-Additional_12u_zichtjaar2017.txt}
    denhelde: {hlcd: 31, bundled: {30deg: Zeewaterstand/Den Helder/CondPovDenHelder_12u_zichtjaar2017.txt}}
    denoever: {hlcd: 32, bundled: {30deg: Zeewaterstand/Den Oever/CondPovDenOeverBuiten_12u_zichtjaar2017.txt}}
    westters: {hlcd: 44, bundled: {30deg: Zeewaterstand/West-Terschelling/CondPovWestTerschelling_12u_zichtjaar2017.txt}}
    harlinge: {hlcd: 34, bundled: {30deg: Zeewaterstand/Harlingen/CondPovHarlingen_12u_zichtjaar2017.txt}}
    lauwerso: {hlcd: 39, bundled: {30deg: Zeewaterstand/Lauwersoog/CondPovLauwersoog_12u_zichtjaar2017.txt}}
    huibertg: {hlcd: 36, bundled: {30deg: Zeewaterstand/Huibertgat/CondPovHuibertgat_12u_zichtjaar2017.txt}}
    delfzijl: {hlcd: 30, bundled: {30deg: Zeewaterstand/Delfzijl/CondPovDelfzijl_12u_zichtjaar2017.txt}}
  regions:
    wadden_sea_east:
      wind: westters
      s_values: lauwerso
      levels: [lauwerso, delfzijl, huibertg, harlinge, westters]
      hlcd: {region: 9, wind: 53}
      bundled:
        directions: Windrichting/Waddenzee/KansenWindrichting_WZ_2017.txt
        wind: Windsnelheid/West-Terschelling/Ovkanswind_West Terschelling_2017.txt
        s_values: Sigmafunctie/Waddenzee Oost/VS_sigmafunctie_WZ_oost_2017.txt
    wadden_sea_west:
      wind: westters
      s_values: harlinge
      levels: [harlinge, denhelde, denoever, westters, lauwerso, huibertg]
      hlcd: {region: 10, wind: 54}
      bundled:
        directions: Windrichting/Waddenzee/KansenWindrichting_WZ_2017.txt
        wind: Windsnelheid/West-Terschelling/Ovkanswind_West Terschelling_2017.txt
        s_values: Sigmafunctie/Waddenzee West/VS_sigmafunctie_WZ_west_2017.txt
    coast_north:
      wind: denhelde  # the nearest to De Kooy
      s_values: denhelde
      levels: [denhelde, denoever, harlinge, westters, ijmuiden, ijmuiden_virtual]
      hlcd: {region: 11, wind: 55}
      bundled:
        directions: Windrichting/Hollandse Kust/KansenWindrichting_Kust_2017.txt
        wind: Windsnelheid/De Kooy/Ovkanswind_de Kooy_2017.txt
        s_values: Sigmafunctie/Hollandse Kust Noord/VS_sigmafunctie_Kust_Noord_2017.txt
    coast_central:
      wind: ijmuiden
      s_values: ijmuiden
      levels: [ijmuiden, ijmuiden_virtual, denhelde, hoekvanh]
      hlcd: {region: 12, wind: 56}
      bundled:
        directions: Windrichting/Hollandse Kust/KansenWindrichting_Kust_2017.txt
        wind: Windsnelheid/IJmuiden/Ovkanswind_IJmuiden_2017.txt
        s_values: Sigmafunctie/Hollandse Kust Midden/VS_sigmafunctie_Kust_Midden_2017.txt
    coast_south:
      wind: hoekvanh
      s_values: hoekvanh
      levels: [hoekvanh, ijmuiden, denhelde, os11, vlissing]
      hlcd: {region: 13, wind: 57}
      bundled:
        directions: Windrichting/Hollandse Kust/KansenWindrichting_Kust_2017.txt
        wind: Windsnelheid/Hoek van Holland/Ovkanswind_Hoek van Holland_2017.txt
        s_values: Sigmafunctie/Hollandse Kust Zuid/VS_sigmafunctie_Kust_Zuid_2017.txt
    eastern_scheldt:
      wind: vlissing
      s_values: os11
      levels: [os11]
      sectors: 16
      # The wind drag is read off WBI2017's HLCD, whose variable 60 is variable 58 so reduced.
      hlcd: {region: 14, wind: 60, wind_drag: {above: 30.5, factor: 0.68}}
      bundled:
        directions: Windrichting/Oosterschelde/KansenWindrichting_16sectoren_OS_2023.txt
        wind: Windsnelheid/Vlissingen/Ovkanswind_Vlissingen_16sectoren_2023.txt
        s_values: Sigmafunctie/Oosterschelde/VS_sigmafunctie_OS_16sectoren_2023.txt
    western_scheldt:
      wind: vlissing
      s_values: vlissing
      levels: [vlissing, vlissing_virtual, hansweert]
      hlcd: {region: 15, wind: 58}
      bundled:
        directions: Windrichting/Westerschelde/KansenWindrichting_WS_2017.txt
        wind: Windsnelheid/Vlissingen/Ovkanswind_Vlissingen_2017.txt
        s_values: Sigmafunctie/Westerschelde/VS_sigmafunctie_WS_2017.txt
