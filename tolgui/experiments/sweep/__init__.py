"""Sweeps: many runs over a grid of parameters, checked, stored and turned into phase diagrams."""
