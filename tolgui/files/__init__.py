"""Sessions, lattice import and export, movies and result stores."""
