"""What earlier submissions reported, and what the compiler states for the next one."""

from landledger.warehouse.registry import INTEGER, NUMBER, TEXT, Column, Table
from landledger.warehouse.tables import analysis
from landledger.warehouse.tables import columns as c

_SUBMISSION = Column("submission", TEXT, "The submission as its workbooks name it, such as ITA-CRT-2025-V0.2")
_KEY = Column("key", TEXT, "The notation keys that stand in place of a figure, such as NE,NO")
_REPORTED = (
    _SUBMISSION,
    c.COUNTRY,
    c.YEAR,
    Column("category", TEXT, "Code of today's reporting tables, such as 4, 4.A, 4.A.2.a or 4(III).B.2"),
    Column("gas", TEXT, "CO2, CH4, N2O, CO, NOx, NMVOC or SOx"),
    Column("tonnes", NUMBER, "Tonnes of the gas itself; null where a key stands"),
    _KEY,
)
STATED = (
    Column("explanation", TEXT, "The reason as a reviewer reads it in Table 9"),
    Column("allocation", TEXT, "For IE, where the compiler says that it is included"),
    Column("likely_co2e_tonnes", NUMBER, "For NE as insignificant, the likely level in tonnes of CO2 equivalent"),
)

SOURCES = (
    Table(
        "source_reported_emissions",
        "Emissions and removals of earlier submissions, from their workbooks or from a plain table",
        (*_REPORTED, c.NOTE, c.FILE, c.LINE),
        "submission",
    ),
    Table(
        "source_reported_activities",
        "Areas and other activity data of earlier submissions. Parents stand beside their children",
        (
            _SUBMISSION,
            c.COUNTRY,
            c.YEAR,
            Column("category", TEXT, "Code of today's reporting tables"),
            Column("activity", TEXT, "What the value is an amount of"),
            Column("kind", TEXT, "The former use, water regime, kind of fire or wood product"),
            c.VALUE,
            c.UNIT,
            _KEY,
            c.FILE,
            c.LINE,
        ),
        "submission",
    ),
    Table(
        "source_notation_keys",
        "The notation keys and explanations that the compiler states; a null key column covers everything",
        (
            c.COUNTRY,
            Column("year", INTEGER, "Calendar year; null is every year"),
            Column("category", TEXT, "Code of the reporting tables; covers the codes below it"),
            c.POOL,
            c.PROCESS,
            c.GAS,
            Column("key", TEXT, "NE, NO, NA, IE, C or FX; null leaves the key as it is"),
            *STATED,
            c.NOTE,
            c.FILE,
            c.LINE,
        ),
        "notation_keys",
    ),
)

RESULTS = (
    Table(
        "reported_emissions",
        "What earlier submissions reported. Parents stand beside their children, so choose a category: do not sum",
        (*_REPORTED, c.FILE, c.LINE),
    ),
    Table(
        "key_categories_without_lulucf",
        "As key_categories, among agriculture and the other sectors alone",
        next(table.columns for table in analysis.TABLES if table.name == "key_categories"),
    ),
)
