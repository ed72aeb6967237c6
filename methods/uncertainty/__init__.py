"""Private. Uncertainty and key categories, worked out from the record of terms."""
