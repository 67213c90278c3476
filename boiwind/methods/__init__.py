"""One recipe a module: the steps of a paper."""
