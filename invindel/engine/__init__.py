"""Private. Two gene orders to their distance. The kernels see integers only."""
