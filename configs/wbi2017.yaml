# The 21 KNMI stations of Caires (2009), on which the WBI-2017 wind statistics rest, with the method of its chapter 5:
# an exponential distribution of the peaks over a threshold, 1970-2008. See docs/classical.md.
#
# Set BOIWIND_POTENTIAL_WIND to a folder with KNMI's hourly potential wind, potwind_<number>*, or change the paths below.
# This config has not been run on those series. The report also moved some thresholds by eye, so expect differences.
#
# reference_values are the report's own 10,000-year values in m/s (table 5.1), omnidirectional and by 30 degree
# sector. They are there to compare with and are used for nothing else.

seed: 1
defaults:
  wind: {method: pot, distribution: exponential, estimator: pwm, period: [1970, 2008]}

stations:
  ijmuiden:
    name: IJmuiden
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_225*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 35.6}
        sectors:
          10000: {30: 26.2, 60: 24.1, 90: 25.2, 120: 20.9, 150: 26.5, 180: 29.8,
                  210: 35.0, 240: 37.3, 270: 35.6, 300: 33.5, 330: 33.0, 360: 29.0}

  texelhors:
    name: Texelhors
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_229*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 38.8}
        sectors:
          10000: {30: 32.1, 60: 27.3, 90: 29.9, 120: 27.5, 150: 31.6, 180: 32.0,
                  210: 35.3, 240: 39.1, 270: 38.3, 300: 37.0, 330: 34.0, 360: 30.9}

  de_kooy:
    name: De Kooy
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_235*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 38.4}
        sectors:
          10000: {30: 29.8, 60: 31.0, 90: 27.4, 120: 21.5, 150: 24.4, 180: 30.2,
                  210: 30.6, 240: 32.6, 270: 37.1, 300: 34.0, 330: 35.0, 360: 30.0}

  schiphol:
    name: Schiphol
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_240*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 35.7}
        sectors:
          10000: {30: 22.2, 60: 24.0, 90: 21.8, 120: 18.9, 150: 20.7, 180: 25.6,
                  210: 33.1, 240: 34.6, 270: 35.4, 300: 33.2, 330: 30.6, 360: 27.1}

  de_bilt:
    name: De Bilt
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_260*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 31.4}
        sectors:
          10000: {30: 20.2, 60: 21.1, 90: 20.4, 120: 18.2, 150: 17.6, 180: 21.7,
                  210: 27.0, 240: 32.6, 270: 32.2, 300: 26.6, 330: 23.7, 360: 18.0}

  soesterberg:
    name: Soesterberg
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_265*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 34.0}
        sectors:
          10000: {30: 18.2, 60: 16.1, 90: 18.1, 120: 15.1, 150: 16.8, 180: 20.1,
                  210: 25.9, 240: 33.2, 270: 32.8, 300: 28.4, 330: 23.8, 360: 19.7}

  leeuwarden:
    name: Leeuwarden
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_270*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 37.8}
        sectors:
          10000: {30: 23.8, 60: 28.7, 90: 24.1, 120: 19.0, 150: 23.1, 180: 26.4,
                  210: 34.2, 240: 34.9, 270: 35.9, 300: 32.6, 330: 32.9, 360: 28.1}

  deelen:
    name: Deelen
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_275*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 34.2}
        sectors:
          10000: {30: 19.9, 60: 21.0, 90: 20.3, 120: 18.0, 150: 19.7, 180: 22.7,
                  210: 26.5, 240: 34.0, 270: 33.7, 300: 30.5, 330: 23.0, 360: 19.8}

  lauwersoog:
    name: Lauwersoog
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_277*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 36.3}
        sectors:
          10000: {30: 26.1, 60: 26.7, 90: 24.8, 120: 20.6, 150: 22.9, 180: 29.0,
                  210: 35.0, 240: 35.3, 270: 35.4, 300: 34.6, 330: 31.8, 360: 31.2}

  eelde:
    name: Eelde
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_280*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 34.5}
        sectors:
          10000: {30: 19.2, 60: 21.5, 90: 19.4, 120: 17.6, 150: 21.7, 180: 24.6,
                  210: 30.3, 240: 34.0, 270: 32.8, 300: 30.5, 330: 25.0, 360: 22.4}

  twenthe:
    name: Twenthe
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_290*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 34.2}
        sectors:
          10000: {30: 18.7, 60: 17.7, 90: 16.6, 120: 16.0, 150: 18.7, 180: 22.0,
                  210: 24.3, 240: 32.0, 270: 32.4, 300: 30.4, 330: 21.8, 360: 18.4}

  cadzand:
    name: Cadzand
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_308*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 37.5}
        sectors:
          10000: {30: 24.5, 60: 25.7, 90: 24.5, 120: 20.1, 150: 25.2, 180: 29.1,
                  210: 31.9, 240: 34.9, 270: 36.9, 300: 36.7, 330: 33.1, 360: 32.7}

  vlissingen:
    name: Vlissingen
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_310*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 35.3}
        sectors:
          10000: {30: 19.3, 60: 22.0, 90: 22.3, 120: 22.7, 150: 24.3, 180: 28.4,
                  210: 29.9, 240: 35.5, 270: 35.0, 300: 30.5, 330: 26.8, 360: 23.0}

  goeree:
    name: L.E. Goeree
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_320*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 35.7}
        sectors:
          10000: {30: 26.9, 60: 29.0, 90: 25.7, 120: 25.0, 150: 24.1, 180: 25.7,
                  210: 33.1, 240: 35.0, 270: 35.8, 300: 34.6, 330: 35.0, 360: 30.6}

  hoek_van_holland:
    name: Hoek van Holland
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_330*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 34.9}
        sectors:
          10000: {30: 28.4, 60: 25.1, 90: 22.5, 120: 22.1, 150: 24.4, 180: 27.9,
                  210: 28.4, 240: 33.9, 270: 34.8, 300: 34.6, 330: 29.9, 360: 28.7}

  zestienhoven:
    name: Zestienhoven
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_344*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 35.9}
        sectors:
          10000: {30: 24.1, 60: 18.2, 90: 19.6, 120: 18.5, 150: 21.5, 180: 25.1,
                  210: 28.1, 240: 35.2, 270: 35.8, 300: 34.9, 330: 31.8, 360: 26.2}

  gilze_rijen:
    name: Gilze-Rijen
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_350*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 33.0}
        sectors:
          10000: {30: 20.6, 60: 20.2, 90: 21.4, 120: 17.9, 150: 18.3, 180: 25.4,
                  210: 28.3, 240: 33.1, 270: 33.0, 300: 30.9, 330: 22.5, 360: 21.9}

  herwijnen:
    name: Herwijnen
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_356*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 36.4}
        sectors:
          10000: {30: 22.1, 60: 22.9, 90: 21.9, 120: 20.2, 150: 19.7, 180: 24.9,
                  210: 27.0, 240: 34.9, 270: 36.2, 300: 34.0, 330: 27.1, 360: 21.7}

  eindhoven:
    name: Eindhoven
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_370*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 31.0}
        sectors:
          10000: {30: 19.4, 60: 20.3, 90: 18.5, 120: 17.2, 150: 17.8, 180: 21.8,
                  210: 27.8, 240: 30.8, 270: 30.1, 300: 29.4, 330: 23.7, 360: 21.2}

  volkel:
    name: Volkel
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_375*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 33.4}
        sectors:
          10000: {30: 18.0, 60: 19.1, 90: 19.5, 120: 16.1, 150: 19.0, 180: 23.4,
                  210: 27.7, 240: 32.9, 270: 33.1, 300: 29.2, 330: 20.4, 360: 17.4}

  beek:
    name: Beek
    sources:
      measured_wind: {files: "${BOIWIND_POTENTIAL_WIND}/potwind_380*"}
    wind: {}
    reference_values:
      - source: Caires (2009), table 5.1
        quantity: potwind
        values: {10000: 32.7}
        sectors:
          10000: {30: 19.9, 60: 17.1, 90: 20.3, 120: 18.6, 150: 21.2, 180: 25.1,
                  210: 27.4, 240: 30.5, 270: 33.0, 300: 27.0, 330: 21.2, 360: 20.0}
