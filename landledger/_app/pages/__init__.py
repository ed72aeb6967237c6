"""Private. The pages of the app, in the order of the work. Each has a template of its name."""
