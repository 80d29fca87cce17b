"""Choosing a model, and editing its file."""
