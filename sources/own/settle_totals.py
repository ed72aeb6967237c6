"""Total rows and columns are left out, but first compared with their parts."""

import polars as pl

from landledger.sources.cells.problems import Problems
from landledger.sources.own.declaration import OwnTable

TOTAL = (
    r"(?i)^(?:(?:grand|sub|sous)[ -]?)?(?:total|totals|totaux|totale|totales|sum|somme|suma)\b"
    r"|\btotal$|^ensemble(?:$| d[eu])"
)
_LABELS = ("country", "year", "class", "name", "kind", "word")


def _labels(table: OwnTable) -> list[str]:
    return [name for name, column in table.columns.items() if column.kind in _LABELS and name != "unit"]


def is_total(rows: pl.DataFrame, table: OwnTable) -> pl.Series:
    marks = [pl.lit(False)]
    for name in _labels(table):
        cells = rows[name].filter(
            rows[name].str.contains_any(["tot", "sum", "som", "ensemble"], ascii_case_insensitive=True)
        )
        names = cells.unique()
        if totals := [
            text for text in names.filter(names.str.contains(TOTAL)) if not table.columns[name].recognises(text)
        ]:
            marks.append(pl.col(name).is_in(totals).fill_null(False))
    return rows.with_columns(is_total=pl.any_horizontal(marks))["is_total"]


def compare_totals(parts: pl.DataFrame, totals: pl.DataFrame, table: OwnTable, problems: Problems) -> None:
    """A total stands for the rows that share its other labels, or for those since the total before it."""
    if table.figure is None or not table.figure.additive or totals.is_empty():
        return
    figure, labels = table.figure.name, _labels(table)
    stated = [(pl.col(name).is_not_null() & ~pl.col(name).str.contains(TOTAL)).alias(f"_has_{name}") for name in labels]
    in_one_unit = pl.col("unit").n_unique() == 1
    ends = totals["line"].unique().sort()
    block = pl.lit(ends).search_sorted(pl.col("line")).alias("_block")
    parts, totals = (
        parts.with_columns(block, _all=0),
        totals.drop_nulls(figure).with_columns(block, *stated, _all=0),
    )
    for has, rows in totals.group_by([f"_has_{name}" for name in labels], maintain_order=True):
        keys = [name for name, given in zip(labels, has, strict=True) if given]
        for scope in ("_all", "_block"):
            sums = parts.group_by(scope, *keys).agg(
                pl.when(in_one_unit).then(pl.col(figure).sum()).alias(f"{scope}_sum")
            )
            rows = rows.join(sums, on=[scope, *keys], how="left", maintain_order="left")
        off = [
            ((pl.col(f"{scope}_sum") - pl.col(figure)).abs() > 0.005 * pl.col(figure)).fill_null(True)
            for scope in ("_all", "_block")
        ]
        problems.caution(
            rows.filter(*off).drop_nulls("_all_sum"),
            figure,
            lambda row: f"is given as a total, but its parts add up to {row['_all_sum']:,.10g}. The parts are used.",
        )
