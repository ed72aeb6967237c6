"""Private. Checks that return the offending rows."""
