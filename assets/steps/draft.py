"""All the tables of the draft, as they would be stored."""

import polars as pl

from landledger.assets.graph import STEPS, Step, check
from landledger.checks import schemas
from landledger.pipeline.outputs import conformed
from landledger.warehouse.store import OF_A_VERSION


def _draft_tables(**tables: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """Every table of the new version, with the columns and types that are declared for it."""
    return {name: conformed(name, table) for name, table in tables.items()}


# The results of the checks follow, since one of the checks is of these tables.
_TABLES = tuple(name for name in OF_A_VERSION if name != "check_results")
STEPS["draft_tables"] = Step("draft_tables", _draft_tables, _TABLES, "audit")


@check("draft_tables", blocking=True)
def tables_fit_their_schemas(draft_tables: dict[str, pl.DataFrame]) -> pl.DataFrame:
    """Every source and result table has its declared types, keys, vocabularies and ranges, and no forbidden null."""
    return schemas.tables_fit_their_schemas(draft_tables)
