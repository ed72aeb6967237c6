"""Private. The equations of the gases that no carbon pool holds."""
