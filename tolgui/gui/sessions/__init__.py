"""Saving, finding, recovering, importing and exporting the work of the Lattice workspace."""
