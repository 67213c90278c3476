"""Stages, their order, fingerprints, the work directory and executors."""
