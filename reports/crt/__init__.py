"""Private. The UNFCCC's common reporting tables."""
