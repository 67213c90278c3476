"""What series and whole grids share: the CF conventions, cells, stations and forecast runs."""
