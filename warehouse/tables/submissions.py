"""What earlier submissions reported, and what the compiler states for the next one."""

from landledger.warehouse.registry import NUMBER, TEXT, Column, Table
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
)

RESULTS = (
    Table(
        "reported_emissions",
        "What earlier submissions reported. Parents stand beside their children, so choose a category: do not sum",
        (*_REPORTED, c.FILE, c.LINE),
    ),
)
