"""Private. From the terms of the estimates to the inventory's rows, notation keys and assumptions."""
