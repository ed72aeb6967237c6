"""The view of warnings by kind and country."""

from landledger.warehouse.registry import INTEGER, NUMBER, TEXT, Column, Table
from landledger.warehouse.tables import columns as c

VIEW = (
    Table(
        "warning_groups",
        "The warnings of check_results that are not accepted, by kind and country, the most tonnes at stake first",
        (
            Column("check_name", TEXT, "The kind of warning"),
            c.COUNTRY,
            Column("findings", INTEGER, "How many there are"),
            Column("at_stake_co2e_tonnes", NUMBER, "The most tonnes of CO2 equivalent in a year that rest on one"),
            Column("warning_id", TEXT, "Names that one"),
            Column("detail", TEXT, "Its text"),
        ),
    ),
    """SELECT check_name, country, (count(*) OVER kind)::INTEGER AS findings, at_stake_co2e_tonnes, warning_id, detail
    FROM check_results WHERE NOT passed AND accepted_reason IS NULL
    WINDOW kind AS (PARTITION BY check_name, country)
    QUALIFY row_number() OVER (kind ORDER BY at_stake_co2e_tonnes DESC NULLS LAST, weight DESC, detail) = 1
    ORDER BY at_stake_co2e_tonnes DESC NULLS LAST, check_name, country""",
)
