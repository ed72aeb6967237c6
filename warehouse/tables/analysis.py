"""Uncertainty and key categories."""

from landledger.warehouse.registry import BOOLEAN, INTEGER, NUMBER, TEXT, Column, Table
from landledger.warehouse.tables import columns as c

_FIGURE = (
    c.COUNTRY,
    c.YEAR,
    Column("category", TEXT, "Most detailed code, or 3 or 4 for a sector's total; livestock is not included in 3"),
    Column("gas", TEXT, "CO2, CH4 or N2O; null for a sector's total"),
)
_LINE = (c.COUNTRY, c.YEAR, c.CATEGORY, c.GAS)
_APPROACH = Column("approach", INTEGER, "1 is error propagation, 2 is Monte Carlo")
_LIMITS = (
    Column("low", NUMBER, "Lower end of the 95 % interval, in tonnes of CO2 equivalent"),
    Column("high", NUMBER, "Upper end of the 95 % interval, in tonnes of CO2 equivalent"),
)
_CONVERGED = Column("converged", BOOLEAN, "Whether more draws would hardly move the limits; null for approach 1")
_SOURCE = Column("source", TEXT, "factor:<name> or input:<series>")

TABLES = (
    Table(
        "uncertainty",
        "95 % intervals of each category and gas, and of each sector. Totals overlap the other rows",
        (
            *_FIGURE,
            _APPROACH,
            c.CO2E,
            *_LIMITS,
            Column("uncertainty_percent", NUMBER, "Half the interval, in percent; null where the figure is near zero"),
            Column("mean_co2e_tonnes", NUMBER, "Mean of the draws, in tonnes; null for approach 1"),
            _CONVERGED,
        ),
    ),
    Table(
        "trend_uncertainty",
        "95 % intervals of the change from the first year to the last, in what both years estimate",
        (
            *_FIGURE,
            _APPROACH,
            Column("base_year", INTEGER, "The first year"),
            Column("change_co2e_tonnes", NUMBER, "The change, in tonnes of CO2 equivalent"),
            *_LIMITS,
            Column("trend_percent", NUMBER, "The change in percent of the base year's size; null if that is near zero"),
            Column("low_percent", NUMBER, "Lower end of the interval of trend_percent; null if the base may be zero"),
            Column("high_percent", NUMBER, "Upper end of the interval of trend_percent; null likewise"),
            _CONVERGED,
            Column("left_out", TEXT, "What only one of the two years has an estimate for, and the change leaves out"),
            Column("left_out_co2e_tonnes", NUMBER, "What that would add to the change, in tonnes of CO2 equivalent"),
        ),
    ),
    Table(
        "uncertainty_sources",
        "Where the uncertainty of the last year comes from, by approach 1",
        (*_FIGURE, _SOURCE, Column("variance_share", NUMBER, "Share of the figure's variance, from 0 to 1")),
    ),
    Table(
        "national_periods",
        "The years for which the project has data of its own. Beyond them a series is lent, held or extended",
        (
            c.COUNTRY,
            Column("subject", TEXT, "land, forest stocks, fires, wood removals, nitrogen, urea, rice and so on"),
            Column("first_year", INTEGER, "The first such year"),
            Column("last_year", INTEGER, "The last such year"),
        ),
    ),
    Table(
        "key_categories",
        "Categories ranked by level in the first and last years, and by the trend between them",
        (
            *_LINE,
            Column("assessment", TEXT, "level or trend"),
            Column("approach", INTEGER, "1 ranks by size, 2 by size times uncertainty"),
            Column("share", NUMBER, "Share of all the scores, from 0 to 1, those of other sectors included"),
            Column("cumulative_share", NUMBER, "The same with all higher scores added"),
            Column("is_key", BOOLEAN, "Whether it is needed to reach 95 % (approach 1) or 90 % (approach 2)"),
        ),
    ),
    Table(
        "key_pools",
        "The pools of each key category in the last year",
        (
            *_LINE,
            c.POOL,
            c.CO2E,
            Column("share", NUMBER, "Share of the category's pools, taken without their signs, from 0 to 1"),
            Column("is_significant", BOOLEAN, "Whether it is a quarter of the category, or its largest pool"),
            c.TIER,
        ),
    ),
    Table(
        "improvements",
        "Key categories in the order in which better data would pay",
        (
            *_LINE,
            Column("rank", INTEGER, "1 comes first, within the country"),
            Column("pools", TEXT, "The significant pools"),
            c.TIER,
            c.CO2E,
            Column("uncertainty_co2e_tonnes", NUMBER, "Half the 95 % interval, in tonnes of CO2 equivalent"),
            _SOURCE,
            Column("advice", TEXT, "The input that would narrow the interval most"),
        ),
    ),
)
