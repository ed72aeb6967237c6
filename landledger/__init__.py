"""National greenhouse-gas inventories of the land sector."""
