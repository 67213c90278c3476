"""What `plots.plot` draws with, in place of the slow parts of matplotlib."""
