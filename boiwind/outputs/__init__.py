"""Tables, exports and reports, made from exceedance curves."""
