"""What sweeps, locating and tracing share: jobs, the workers that do them, and resuming."""
