"""Private. Readers and writers of the files that pass between commands; see docs/files.md."""
