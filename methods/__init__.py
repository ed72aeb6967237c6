"""Private. The IPCC's vocabulary, factors, land ledger and equations: frames in, frames out.

The rooms, in the order of the work: `factors`, `activity` and `surveys`, `land`, `carbon`, `gases`, `results`,
`uncertainty`. `frames` declares the columns that pass between them, and `estimates` the terms that they all end in.
"""
