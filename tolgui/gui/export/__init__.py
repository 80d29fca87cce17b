"""File ▸ Export Figure: one dialog for every lattice and plot."""
