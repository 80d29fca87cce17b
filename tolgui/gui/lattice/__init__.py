"""The Lattice workspace."""
