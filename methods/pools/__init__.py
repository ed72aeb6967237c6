"""Private. The equations of each carbon pool and gas."""
