"""Private. Reads land-cover maps, and counts the cells of each distinct history."""
