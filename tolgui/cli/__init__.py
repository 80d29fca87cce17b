"""The command line: turns flags into calls."""
