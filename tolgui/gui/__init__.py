"""The window: turns gestures into calls. The only package that imports Qt."""
