"""Scarce supply: `capacity` and `budget`, and who gets what there is."""
