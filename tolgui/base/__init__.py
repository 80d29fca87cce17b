"""The ground floor: what knows nothing of games."""
