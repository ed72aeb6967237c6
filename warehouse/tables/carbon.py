"""The carbon account: what the land holds, and where the guidance lets stocks and fluxes part."""

from landledger.warehouse.registry import NUMBER, TEXT, Column, Table
from landledger.warehouse.tables import columns as c

_POOL = Column("pool", TEXT, "above_ground, below_ground, dead_wood, litter or mineral_soil")

TABLES = (
    Table(
        "carbon_stocks",
        "Carbon held at the end of each year. Over all uses, a pool changes by its removals plus unreconciled_t",
        (
            c.COUNTRY,
            c.YEAR,
            c.LAND_USE,
            _POOL,
            Column("stock_t", NUMBER, "Tonnes of carbon"),
            Column("unreconciled_t", NUMBER, "Tonnes of carbon gained in the year with no flux; see carbon_gaps"),
        ),
    ),
    Table(
        "carbon_gaps",
        "Each change of a stock that is no emission or removal, and each flux that changes no stock, by its rule",
        (
            c.COUNTRY,
            c.YEAR,
            c.LAND_USE,
            _POOL,
            Column("rule", TEXT, "The rule of the guidance that leaves the gap, such as old_forest or annual_crops"),
            Column("unreconciled_t", NUMBER, "Tonnes of carbon by which the stock gains more than the fluxes say"),
        ),
    ),
)
