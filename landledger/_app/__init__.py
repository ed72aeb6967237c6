"""Private. The project in a browser: a thin layer over the same assets and Python API as the command line."""
