"""Private. What a run needs beside Dagster: settings, evaluation in memory, causes, publishing and alerts."""
