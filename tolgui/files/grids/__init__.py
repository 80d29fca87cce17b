"""A lattice's cells as an image, an array or text.

A reader turns a file into a `Sheet` of values; `meaning` then gives each value its strategy.
"""
