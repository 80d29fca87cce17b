"""A lattice's cells as an image, an .npy array or a text grid."""
