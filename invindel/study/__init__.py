"""Private. A study: its settings, and the files that it names."""
