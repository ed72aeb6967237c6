"""Private. The steps of the inventory, and the Dagster assets, jobs and sensors that are made from them."""
