"""Private. Fetches, recognises and reads outside files into tidy frames."""
