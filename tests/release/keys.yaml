# Every config key of release d63b4ce, each with a list of values of which one at least is not the default.
# A case puts one value at a time under each place in `at`, in `config` with `given` merged over that place.
# The settings must then have that value, or with `only_accepted` merely load. remake.py checks that no key is absent.
config:
  grid: {files: [x]}
  stations:
    a:
      sources: &all
        model_stress: &file {files: [x]}
        model_level: *file
        measured_level: *file
        measured_wind: *file
      wind: {}
      level: {}
    b:
      sources: {measured_level: *file, measured_wind: *file}
      wind: {}
      level: {}
    c: {sources: *all, level: {}}

cases:
  - at: [""]
    keys:
      seed: [5]
      reference_year: [2100]
      direction_reference: [a]
      bootstrap.replicates: [0, 7]
      dependence.count: [500, null]
      dependence.fraction: [0.02]
      dependence.min_values: [30]
      tables.blocks_per_year: [360]
      tables.fit_frequencies: [[1.0e-8, 0.1]]
      export.error_distribution: [normal, lognormal]
      diagnose.significance: [0.1]
      diagnose.peaks_per_year: [3]
      diagnose.fractions: [[0.01, 0.02]]
      diagnose.return_periods: [[100, 1000]]
      diagnose.sigma: [1.5]
      diagnose.replicates: [9]
      diagnose.subsample_years: [30]
      diagnose.surge.direction: [300]
      diagnose.surge.coefficient: [0.05]
      diagnose.surge.tide: [0.9]
      regional.methods: [[at_site, simplified], [ordinary, modified]]
      regional.peaks: [50]
      regional.decluster_hours: [72]
      regional.gap_hours: [3]
      regional.summer_months: [[7, 8], []]
      regional.simulations: [200]
      simulate.model_years: [60]
      simulate.measured_years: [30]
      simulate.last_year: [2010]
      simulate.sites.a.wind.rv10: [25]
      simulate.sites.a.wind.rv10000: [36]
      simulate.sites.a.wind.shape: [1]
      simulate.sites.a.wind.bend: [0.1]
      simulate.sites.a.wind.direction: [270]
      simulate.sites.a.wind.model_factor: [1.2]
      simulate.sites.a.level.rv10: [2.5]
      simulate.sites.a.level.rv10000: [5]
      simulate.sites.a.level.shape: [0.8]
      simulate.sites.a.level.bend: [0.1]
      simulate.sites.a.level.direction: [290]
      simulate.sites.a.level.model_factor: [1.1]
      simulate.sites.a.level.model_offset: [0.2]
      simulate.sites.a.level.trend: [0.002]

  - at: [stations.b]
    keys:
      name: [Harbour]
      rd: [[67930, 445000]]
      wind_station: [a]
      wind.exposure: [[1, 1, 1, 1, 1, 1, 1.1, 1.1, 1.1, 1.2, 1.2, 1.2]]
      level.model_from: [a]
      waves.depth: [30]
      waves.fetch: [300]
      waves.peaks: [40]
      waves.threshold: [{hm0: 3.5, tp: 8, tm02: 6, tm10: 7}]
      waves.shape: [{hm0: 2.5}]
      reference_values:
        - [{source: Made up, quantity: wl, year: 2017, values: {10: 3}, sd: {10: 0.1}, sectors: {10: {330: 2.8}}}]

  - at: [stations.a.sources.model_stress, stations.a.sources.model_level, stations.b.sources.measured_level,
         stations.b.sources.measured_wind, stations.b.sources.hm0, stations.b.sources.tp, stations.b.sources.tm02,
         stations.b.sources.tm10]
    keys:
      files: [[one.csv, "*.dia"]]
  - at: [stations.b.sources.measured_level]
    keys:
      format: [knmi_high_waters, dia, waterinfo, noos, table]
      location: [HOEKVHLD]
      unit: [cm]
      timezone: [UTC+1, Europe/Amsterdam]
      datum: [NAP]
      offset: [0.1, {MSL: 0.05}]
      high_waters: [true]
      simulated: [true]
      missing: [[-999, 999]]
      exclude: [[["1990-01-25T06:00:00", "1990-01-27T18:00:00"]]]
      duplicates: [first, last, highest, error]
      columns.time: [[day, hour]]
      columns.value: [level]
      columns.direction: [from]
      columns.run: [member]
      columns.stress: [tau]
      columns.location: [gauge]
      date_format: ["%d-%m-%Y"]
      sheet: [Levels]
  - at: [stations.b.sources.measured_wind]
    keys:
      format: [knmi_hourly, knmi_potential]
      potential: [true]
      height: [100]
  - at: [stations.a.sources.model_stress]
    keys:
      format: [rdata, netcdf]
      point: [[52.5, 3.5]]
      variables: [[east, north]]
      forecast_months: [[1, 6], all]
      accept_daily_means: [true]

  - at: [stations.a.wind, stations.a.level]
    keys: &gw
      fraction: [0.003]
      sector_fraction: [0.02]
      min_values: [30]
      shape_sd: [0.17]
      resolution: [0.5]
      direction_step: [10]
  - at: [stations.b.wind, stations.b.level]
    keys:
      method: [pot, annual_maxima, gw]
      shape: [0.9]
  - at: [stations.a.wind]
    keys: &wind
      clusters_per_hour: [1, estimate]
      bias_factor: [1.15]
      scale_sd: [0.05]
      air_density: [1.21]
      potential_wind.intercept: [0.9]
      potential_wind.slope: [0.07]
      potential_wind.karman: [0.41]
      potential_wind.blending_height: [80]
      potential_wind.land_roughness: [0.05]
      charnock: [0.0185]
      comparison_sector: [[225, 315]]
  - at: [stations.a.level]
    keys: &level
      measured_sector_fraction: [0.1]
      correction_span: [4]
      correction_limit: [3]
      extremal_index: [0.8, estimate]
      tide_hours: [24.84]
      direction_hours: [6]
      trend: [false]
      trend_years: [40]
      base_year: [2017]
      sea_level_rise: [0.002]
  - at: [stations.c.level]
    given: {reference: a}
    keys:
      reference: [a]
      sector_reference: [a]
      factor: [0.98]
      offset: [0.1]

  - at: &both [stations.b.wind, stations.b.level]
    given: {method: pot}
    keys:
      distribution: [exponential, gpd]
      threshold: [{omni: 2.5, "270": 2, "292.5": 2.1}]
      <<:
        - &classical
          estimator: [ml, pwm]
          power: [2, weibull]
          months: [[12, 1, 2]]
          period: [[1970, 2008]]
        - &peaks
          decluster_hours: [48]
          threshold_peaks: [[20, 200]]
          max_peaks_per_year: [4, null]
          threshold_window: [5]
          summer_months: [[7, 8], []]
  - at: *both
    given: {method: annual_maxima}
    keys:
      distribution: [gumbel, gev]
      <<:
        - *classical
        - &maxima
          winter_months: [[11, 12, 1, 2]]
          year_coverage: [0.8]

  - at: [grid, grid.outer]
    given: {files: [x]}
    keys:
      files: [[a.nc, "b/*.nc"]]
      quantity: [pseudo_wind, open_water_wind, wind]
      variables: [{u: east, v: north, stress_u: tau_x, stress_v: tau_y}]
      variables.speed: [ff]
      variables.direction: [dd]
      variables.stress: [tau]
      variables.charnock: [alpha]
      height: [100]
      mask: [{file: mask.nc, land: lsm, min_water: 0.5}, {water: sea}]
      box.lat: [[50, 57]]
      box.lon: [[-2, 9]]
      box.x: [[0, 1000]]
      box.y: [[0, 2000]]
      thin: [4]
      duplicates: [highest, error]
      simulated: [true]
  - at: [grid]
    keys:
      conversion.charnock: [0.02]
      conversion.air_density: [1.27]
      conversion.karman: [0.4]
      conversion.blending_height: [80]
      min_years: [5]
      year_coverage: [0.8]
      smoothing: [0]
      line_periods: [[100, 1000]]
      return_periods: [[50, 500]]
      outliers.separation_days: [3]
      outliers.threshold_quantile: [0.95]
      outliers.window_days: [3]
      points: [{lake: [52.8, 5.3]}]
      clusters_per_hour: [1]

  # Keys that the release accepts beside a method that has no use for them.
  - {only_accepted: true, at: *both, keys: {<<: [*peaks, *maxima], estimator: [pwm], power: [1], period: [null]}}
  - {only_accepted: true, at: *both, given: {method: pot}, keys: {<<: [*gw, *maxima], shape: [null]}}
  - {only_accepted: true, at: *both, given: {method: annual_maxima}, keys: {<<: [*gw, *peaks], threshold: [null]}}
  - {only_accepted: true, at: [stations.b.wind], given: {method: pot}, keys: *wind}
  - {only_accepted: true, at: [stations.b.wind], given: {method: annual_maxima}, keys: *wind}
  - {only_accepted: true, at: [stations.b.level], given: {method: pot}, keys: *level}
  - {only_accepted: true, at: [stations.b.level], given: {method: annual_maxima}, keys: *level}
  - {only_accepted: true, at: [defaults.wind], keys: {<<: [*gw, *wind, *peaks, *maxima]}}
  - {only_accepted: true, at: [defaults.level], keys: {<<: [*gw, *level, *peaks, *maxima]}}

  # Short forms.
  - only_accepted: true
    at: [stations.b]
    given: {wind: {method: pot}}
    keys:
      sources.measured_level.files: [one.csv]
      sources.measured_level.format: [csv, tsv, parquet, xlsx]
      sources.measured_level.missing: [-999]
      sources.measured_level.exclude: [[[1990-01-25, 1990-01-27]]]
      sources.measured_level.columns.time: [moment]
      wind.threshold: [18, {0: 15}]
      wind.months: [1]
      level: [null]
      waves.threshold: [3.5]
      waves.shape: [2.5]
