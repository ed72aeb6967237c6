"""Private. The equations of each carbon pool."""
