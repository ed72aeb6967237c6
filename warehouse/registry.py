"""How a table is declared. Schemas, comments and the data dictionary all come from these declarations."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    import polars as pl

TEXT: Final = "VARCHAR"
INTEGER: Final = "INTEGER"
COUNT: Final = "BIGINT"
NUMBER: Final = "DOUBLE"
BOOLEAN: Final = "BOOLEAN"
HECTARES: Final = "DECIMAL(18,4)"
TIMESTAMP: Final = "TIMESTAMP"


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    description: str
    """The meaning, and the unit if there is one."""


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    columns: tuple[Column, ...]
    kind: str | None = None
    """For a source table, the kind of data that a recalculation is put down to."""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def schema(self) -> "pl.Schema":
        # Imported here so that commands which only read the warehouse start quickly.
        import polars as pl

        types: dict[str, pl.DataType] = {
            TEXT: pl.String(),
            INTEGER: pl.Int32(),
            COUNT: pl.Int64(),
            NUMBER: pl.Float64(),
            BOOLEAN: pl.Boolean(),
            HECTARES: pl.Decimal(18, 4),
            TIMESTAMP: pl.Datetime("us"),
        }
        return pl.Schema({column.name: types[column.type] for column in self.columns})

    @cached_property
    def unnumbered(self) -> "Table":
        """The table as a version stores it: without the columns that the store sets."""
        return replace(self, columns=tuple(c for c in self.columns if c.name not in ("version", "previous_version")))

    @cached_property
    def _no_rows(self) -> "pl.DataFrame":
        return self.schema.to_frame()

    def empty(self) -> "pl.DataFrame":
        return self._no_rows.clone()

    def conform(self, frame: "pl.DataFrame", *, categorical: bool = False) -> "pl.DataFrame":
        """The declared columns of a frame, in their order and types. A missing one is an error."""
        import polars as pl

        declared = frame[self.names]
        unlike = {
            name: self.schema[name]
            for name, kind in declared.schema.items()
            if kind != self.schema[name] and not (categorical and kind == pl.Categorical)
        }
        return declared.cast(pl.Schema(unlike)) if unlike else declared
