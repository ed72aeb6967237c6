"""Private. The asset graph, and Dagster's view of it."""
