"""The invasion lab of the window."""
