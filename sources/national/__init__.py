"""Private. Readers of published national files: UNFCCC tables, the US forest inventory, JSON."""
