"""Private. Seeds, chains and alignments. It knows sequences, not genes."""
