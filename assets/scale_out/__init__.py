"""Private. Splits a run by country over Dagster's Celery executor."""
