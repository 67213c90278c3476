"""What station files and grids share: the CF conventions, cells and forecast runs."""
