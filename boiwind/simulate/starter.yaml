# A boiwind config that runs as it is, on SIMULATED data: `boiwind run` followed by the name of this file.
# For real results, point the sources at your own files and delete the simulate section.
# Paths are relative to this file and may hold * and ${VARIABLE}. `boiwind check` validates it all.

seed: 1
reference_year: 2035            # water levels are raised to this year
bootstrap: {replicates: 100}

stations:
  example:                      # the id, which starts the names of its tables
    name: Example (simulated)
    rd: [67930, 445000]         # Dutch grid coordinates, for the Hydra-NL files
    sources:                    # the format of a file is recognised from its content
      model_stress: {files: "DATA_FOLDER/model_stress.parquet"}
      model_level: {files: "DATA_FOLDER/model_level.parquet"}
      measured_level: {files: "DATA_FOLDER/measured_level.parquet"}
      measured_wind: {files: "DATA_FOLDER/measured_wind.parquet"}
      # A plain table needs to be told what it holds:
      # measured_wind: {files: mast.csv, unit: m/s, timezone: UTC, columns: {time: t, value: speed, direction: dir}}
    wind: {}                    # analysed if present: from model_stress, or else from measured_wind
    level: {}                   # without model_level, impose a shape: {shape: 0.92}

# `boiwind simulate` makes the files above from this section, and writes their true return values to truth.csv.
simulate:
  model_years: 300
  measured_years: 40
