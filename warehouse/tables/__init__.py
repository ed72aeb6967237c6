"""Private. Every table of the warehouse, declared once."""

from landledger.warehouse.registry import Table
from landledger.warehouse.tables import (
    analysis,
    carbon,
    fao,
    history,
    input_accounts,
    maps,
    names,
    own,
    results,
    submissions,
)

SOURCES: dict[str, Table] = {
    table.name: table for table in (*fao.TABLES, *own.TABLES, *maps.SOURCES, *submissions.SOURCES)
}
RESULTS: dict[str, Table] = {
    table.name: table
    for table in (
        *results.TABLES,
        *carbon.TABLES,
        *analysis.TABLES,
        *maps.RESULTS,
        *submissions.RESULTS,
        *input_accounts.TABLES,
    )
}
HISTORY: dict[str, Table] = {table.name: table for table in history.TABLES}
NAMES: dict[str, Table] = {table.name: table for table in names.TABLES}
TABLES: dict[str, Table] = {**RESULTS, **HISTORY, **NAMES, **SOURCES}
