"""Private. The carbon ledger, and the pools that stand outside it.

Read it in this order:

1. What a hectare of each class holds and gains: `forest_stocks`, `class_stocks`.
2. What is taken from it: `harvest`, `disturbance`, `perennials`.
3. The land, as `stands`, and what each holds: `holdings`.
4. The rules, as the events of a `year`. `ledger` runs the years, and `journal` turns their entries into terms.
5. What follows from those terms: `new_forest` under stock difference, and the fate of `clearings`.
6. Mineral soil: `soils`, `tracked_soil`, `soil_stocks`.
7. `balance` sets out the stocks and the named gaps.

These lead to no stock in the ledger: `dead_flows`, `urban_trees`, `modelled`, `organic_soils`, `wood_products`.
"""
