"""Gives class names one spelling across files."""

import polars as pl

from landledger.methods import vocabulary
from landledger.sources.cells.spelling import fold, loosened, spellings


def under_one_spelling(rows: pl.DataFrame, defined: pl.DataFrame | None) -> pl.DataFrame:
    """As the project defines them; else `Forêt` or `Forest land` is the ready class `forest`."""
    columns = [name for name in ("class", "from_class", "to_class") if name in rows]
    if defined is None or not columns or rows.is_empty():
        return rows
    own = dict(zip(loosened(defined["class"]), defined["class"], strict=True))
    ready = spellings("land_use", tuple(vocabulary.READY_CLASSES))
    names = pl.concat([rows[name].unique() for name in columns]).drop_nulls().unique()
    spelled = {
        name: own.get(loose) or ready.get(fold(name), name) for name, loose in zip(names, loosened(names), strict=True)
    }
    return rows.with_columns(pl.col(columns).replace(spelled))
