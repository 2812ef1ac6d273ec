"""Private. Results to figures and to one HTML page."""
