"""Random streams, bootstrap replicates, and what is made of them."""
