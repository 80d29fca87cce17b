"""Publication plots and the recipes for the figures of the paper."""
