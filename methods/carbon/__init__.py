"""Private. The carbon ledger, and the pools that stand outside it.

Read it in this order:

1. What a hectare of each class holds and gains: `forest_stocks`, `class_stocks`.
2. What is taken from it: `harvest`, `losses`.
3. The rules, as the events of a `year`. `ledger` runs the years, and `bookkeeping` does the arithmetic.
4. What follows from its entries: the share of `new_forest` under stock difference, and the fate of `clearings`.
5. Mineral soil: `soils`, `tracked_soil`, `soil_stocks`.
6. `balance` sets out the stocks and the named gaps.

These lead to no stock in the ledger: `dead_flows`, `urban_trees`, `modelled`, `organic_soils`, `wood_products`.
"""
