"""Private. Files to annotated genomes, and gene-order files."""
