# Wave height at seven Dutch sites, 2021-2024. The data is modelled (SWAN, by Rijkswaterstaat), not measured.
#   BOIWIND_DATA=/folder/with/noos boiwind regional configs/waves.yaml
# Four years show how the methods work; they give no design values (docs/regional.md).
# The 10-year Hm0 [m] at SON, ELD, K13, YM6 and EUR is 7.07, 7.22, 7.04, 6.93 and 6.53 by `simplified`, beside 7.09,
# 7.04, 7.15, 6.60 and 6.18 from table 2.1 of the wave paper (measured, 1979-2002).
# Depth [m] and fetch [km] are from table 3.4 of the wave paper, except where marked approximate.
regional:
  peaks: 33  # 8.3 a year, as in the paper

stations:
  son:
    name: Schiermonnikoog Noord (modelled)
    sources:
      hm0: {files: "${BOIWIND_DATA}/noos/waves/*/wave_height__*__Schiermonnikoog_Noord.noos*"}
    waves: {depth: 19, fetch: 230}
  eld:
    name: Eierlandse Gat (modelled)
    sources:
      hm0: {files: "${BOIWIND_DATA}/noos/waves/*/wave_height__*__wadden_eierlandse_gat.noos*"}
    waves: {depth: 26, fetch: 250}
  k13:
    name: K13a platform (modelled)
    sources:
      hm0: {files: "${BOIWIND_DATA}/noos/waves/*/wave_height__*__K13a.noos*"}
    waves: {depth: 30, fetch: 250}
  ym6:
    name: IJmuiden munitiestortplaats (modelled)
    sources:
      hm0: {files: "${BOIWIND_DATA}/noos/waves/*/wave_height__*__ijmuiden_munitiestort_1.noos*"}
    waves: {depth: 21, fetch: 305}
  e13:
    name: Eurogeul E13 (modelled)
    sources:
      hm0: {files: "${BOIWIND_DATA}/noos/waves/*/wave_height__*__eurogeul_E13.noos*"}
    waves: {depth: 21, fetch: 360}  # approximate: those of the paper's nearest site, LEG
  eur:
    name: Europlatform (modelled)
    sources:
      hm0: {files: "${BOIWIND_DATA}/noos/waves/*/wave_height__*__Europlatform.noos*"}
    waves: {depth: 32, fetch: 360}
  os11:
    name: Oosterschelde 11 (modelled)
    sources:
      hm0: {files: "${BOIWIND_DATA}/noos/waves/*/wave_height__*__OS11.noos*"}
    waves: {depth: 20, fetch: 380}  # approximate: those of the paper's nearest site, SWB
