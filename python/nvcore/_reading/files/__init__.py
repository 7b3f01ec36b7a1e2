"""From paths and frames to a grid of cells."""
