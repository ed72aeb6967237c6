"""Private. Reads published versions and writes them out for people."""
