"""Private. Reads a project's own tables."""
