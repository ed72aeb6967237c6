"""Private. The default factors of each edition, and which of them applies to a row."""
