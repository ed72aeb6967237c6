"""Private. A project's own tables, as people save them."""
