"""Strategies, parameters with their limits, and the payoff of one game."""
