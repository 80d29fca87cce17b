"""A laboratory for the public goods game with tolerant players."""
