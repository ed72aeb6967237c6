"""Private. The land ledger, held in whole square metres."""
