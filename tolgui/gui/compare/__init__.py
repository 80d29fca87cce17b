"""The Compare workspace: runs that differ in one parameter, side by side."""
