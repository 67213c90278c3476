"""A folder a paper, and the steps that their recipes share."""
