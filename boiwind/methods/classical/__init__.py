"""What the methods `pot` and `annual_maxima` share."""
