"""Movies of a run. Pillow, matplotlib's font and PyAV load only when one is made."""
