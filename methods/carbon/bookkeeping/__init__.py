"""Private. How the carbon ledger keeps its books on whole arrays. No rule of the guidance is decided here.

`stands` are the land, `holdings` what each holds, and `plans` the methods laid out by cell and year. The `journal`
writes down each change, which `entry_terms` labels. `stocktaking` counts what stands at the end of a year.
"""
