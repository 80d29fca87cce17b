"""The well-mixed workspace."""
