"""Private. The table registry, the version store and the DuckDB file."""
