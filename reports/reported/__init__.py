"""Private. Sets a version's figures beside those of earlier submissions."""
