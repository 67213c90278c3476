# A study for release d63b4ce, on simulated data. The tests use the copy in d63b4ce.tar.xz.
seed: 7
reference_year: 2050
direction_reference: archive
bootstrap: {replicates: 3}
diagnose: {fractions: [0.012, 0.05], return_periods: 10000, replicates: 3, subsample_years: 3}
regional: {peaks: 24, simulations: 100}
grid:
  files: data/grid/*.nc
  simulated: true
  min_years: 5
  points: {lake: [56, 1]}

stations:
  archive:
    name: Archive and measurements (simulated)
    rd: [67930, 445000]
    sources:
      model_stress: &stress {files: data/model_stress.parquet}
      model_level: &model {files: data/model_level.parquet}
      measured_level: &gauge {files: data/measured_level.parquet}
      measured_wind: &mast {files: data/measured_wind.parquet}
    wind: {}
    level: {}
  borrowed:
    sources:
      measured_level: &list {files: data/high_waters.csv, unit: cm, timezone: UTC, high_waters: true, simulated: true}
      measured_wind: *mast
    wind_station: archive
    level: {model_from: archive}
  referred:
    sources: {model_level: *model}
    wind_station: archive
    level: {reference: archive, sector_reference: borrowed, factor: 0.98, offset: 0.1}
  model:
    sources: {model_level: *model}
    level: {base_year: 2000}
  imposed:
    sources: {measured_level: *list, measured_wind: *mast}
    wind: {shape: 0.6}
    level: {shape: 0.9}
  measured:
    sources: {measured_level: *gauge, measured_wind: *mast}
    wind: {}
    level: {}
  peaks:
    sources: {measured_wind: *mast}
    wind: {method: pot}
  maxima:
    sources: {measured_wind: *mast}
    wind: {method: annual_maxima}
  gauge_peaks:
    sources: {measured_level: *gauge}
    level: {method: pot, distribution: gpd}
  gauge_maxima:
    sources: {measured_level: *gauge}
    level: {method: annual_maxima, estimator: ml}
  site1:
    sources: {hm0: {files: data/site1.parquet}}
    waves: {depth: 15, fetch: 230}
  site2:
    sources: {hm0: {files: data/site2.parquet}}
    waves: {depth: 22, fetch: 275}
  site3:
    sources: {hm0: {files: data/site3.parquet}}
    waves: {depth: 29, fetch: 320}
  site4:
    sources: {hm0: {files: data/site4.parquet}}
    waves: {depth: 18, fetch: 365}
  site5:
    sources: {hm0: {files: data/site5.parquet}}
    waves: {depth: 25, fetch: 410}
