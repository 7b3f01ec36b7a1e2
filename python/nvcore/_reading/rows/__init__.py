"""From the rows of a grid to one record per item and day."""
