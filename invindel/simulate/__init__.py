"""Private. A tree to genomes with a known history."""
