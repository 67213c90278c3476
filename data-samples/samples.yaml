# Made-up numbers, for `boiwind ingest` only.
stations:
  hourly:
    sources:
      measured_wind: {files: [knmi_hourly.txt], simulated: true}
      measured_level: {files: [levels.dia, waterinfo_*.csv, levels.noos], simulated: true}
  archive:
    sources:
      model_stress: {files: haven_wind.RData, simulated: true}
      model_level: {files: haven_multi_int.RData, simulated: true}
      measured_wind: {files: knmi_potential.txt, simulated: true}
      measured_level: {files: [knmi_high_waters.txt, extremes.dia], simulated: true}
  netcdf:
    sources:
      model_stress: {files: seasonal_system5.*.nc, point: [52.5, 3.5], simulated: true}
      model_level: {files: dcsm.*_his.nc, location: HAVEN, simulated: true}
      measured_wind: {files: mast.csv, unit: m/s, timezone: UTC, simulated: true}
  daily:
    sources:
      measured_wind: {files: knmi_daily.txt, simulated: true}
