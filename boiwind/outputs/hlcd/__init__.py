"""The HLCD: the SQLite file from which Hydra-Ring, the engine of Riskeer, takes its load statistics."""
