"""`boiwind init --from`: what a user's files are, and a config for them."""
