"""Seeded sequence comparison, the same for DNA and protein."""
