"""What a reader hands back."""

from dataclasses import dataclass, field

import polars as pl


@dataclass(frozen=True)
class Reading:
    """One recognised file, or one sheet of a workbook."""

    file: str
    """Path inside the project, with the sheet if any: `inputs/land.xlsx[areas]`."""
    recognised_as: str
    """For people: `FAOSTAT Land Use (bulk, long)`, `land areas`."""
    tables: dict[str, pl.DataFrame] = field(default_factory=dict)
    """Rows for each `source_*` table, with exactly the registry's columns."""
    warnings: tuple[str, ...] = ()
    """What was left out or assumed, where the user should know."""
