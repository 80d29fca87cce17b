"""Two phases settle behind walls, the walls open, and the front between them is measured."""
