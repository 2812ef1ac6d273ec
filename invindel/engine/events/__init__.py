"""The fewest named events between two gene orders."""
