"""From files of any format to the pieces of a series."""
