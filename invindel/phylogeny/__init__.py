"""Private. A distance matrix to a tree."""
