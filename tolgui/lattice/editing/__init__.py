"""Painting: shapes, inks, the selection and undo. Plain array code."""
