"""Argument checks, safe output and progress bars: what every other layer uses."""
