"""The page of one station."""
