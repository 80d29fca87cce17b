"""Protocols: invasion, sweeps and phase classification."""
