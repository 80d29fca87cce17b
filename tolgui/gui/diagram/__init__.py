"""The phase-diagram tab, and the dialog that computes a figure of the paper."""
