"""Private. The jobs of the workflow: each reads and writes files in the work folder."""
