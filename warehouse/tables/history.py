"""Tables that span all versions."""

from landledger.warehouse.registry import INTEGER, NUMBER, TEXT, TIMESTAMP, Column, Table
from landledger.warehouse.tables import columns as c

TABLES = (
    Table(
        "versions",
        "Every published version",
        (
            c.VERSION,
            Column("created_at", TIMESTAMP, "When it was published, in UTC"),
            Column("reason", TEXT, "Why it was published"),
            Column("release", TEXT, "Name of the submission that it was marked as, if any"),
            Column("edition", TEXT, "Edition of the IPCC guidance"),
            Column("gwp", TEXT, "Set of 100-year global warming potentials"),
            Column("results_hash", TEXT, "SHA-256 of the emissions and land areas"),
            Column("software", TEXT, "Version of landledger that computed it"),
            Column("withdrawn", TEXT, "Why it was withdrawn; null if it stands"),
        ),
    ),
    Table(
        "emission_history",
        "Totals of every version. Filter or group by version, or a SUM counts each version again",
        (c.VERSION, c.COUNTRY, c.YEAR, c.SECTOR, c.CATEGORY, c.POOL, c.PROCESS, c.GAS, c.TONNES, c.CO2E),
    ),
    Table(
        "recalculations",
        "Every change from one version to the next, split by cause. The causes add up to the change",
        (
            c.VERSION,
            Column("previous_version", INTEGER, "The version that it is compared with"),
            c.COUNTRY,
            c.YEAR,
            c.CATEGORY,
            c.GAS,
            Column("cause", TEXT, "data:<kind>, factor:<name>, method:<setting>, gwp, software or coverage"),
            Column("change_tonnes", NUMBER, "Change in tonnes of the gas"),
            Column("change_co2e_tonnes", NUMBER, "Change in tonnes of CO2 equivalent; null for CO and NOx"),
        ),
    ),
)
