"""Private. FAOSTAT and the Forest Resources Assessment, as published."""
