"""Gene orders and a tree -> ancestors, and the events on each branch."""
