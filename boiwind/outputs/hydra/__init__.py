"""The Hydra-NL files, and the checks on them."""
