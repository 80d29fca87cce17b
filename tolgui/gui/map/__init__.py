"""The small, precomputed phase diagram beside the lattice."""
