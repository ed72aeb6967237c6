"""Private. The IPCC's vocabulary, factors, land ledger and equations: frames in, frames out."""
