"""The SQLite files in which sweeps, locating and tracing keep their work."""
