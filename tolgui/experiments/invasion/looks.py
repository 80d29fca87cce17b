"""The colours and axis names of territory plots, shared by the window and by figures."""

# Unlike any strategy's colour, and told apart by the colour-blind.
INNER_COLOR, EVEN_COLOR, OUTER_COLOR = "#8a5cc7", "#f4f1ea", "#e08a1e"
AXIS_NAMES = {"x": "x (sites)", "y": "y (sites)", "depth": "distance inside the wall (sites)"}
