"""Finding the transitions along one parameter, with error bars."""
