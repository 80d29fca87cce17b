"""Recording movies from the window."""
