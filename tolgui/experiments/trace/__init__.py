"""Phase diagrams from located transitions."""
