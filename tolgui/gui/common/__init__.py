"""Parts that every workspace uses."""
