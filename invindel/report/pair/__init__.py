"""One pair explained: its formula and scenario as text, JSON and a figure."""
