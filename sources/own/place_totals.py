"""Makes the rows that count from the verdicts on a table's totals."""

import polars as pl

from landledger.sources.own.compare_totals import BASIS, BY_UNIT, Shape, shapes_of
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import FIGURES, NAMED, SUBTOTAL, SURE, TYPED, WITHIN_YEAR, dimensions

_VERDICT, _VALUE = pl.col("verdict"), pl.col("value")
_IS_REST = pl.col("stays") & _VERDICT.eq_missing("larger")
_MADE = pl.Schema({"row": pl.Int64(), "like": pl.Int64(), "value": pl.Float64(), "beside": pl.Float64()})
"""A row that is made for a total: it cites that `row`, and has the labels of the one that it is `like`."""


def placed(rows: pl.DataFrame, slim: pl.DataFrame, table: OwnTable) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows that count, and the slim rows with their last verdicts."""
    if table.figure is None:
        return rows.filter(slim["stays"]), slim
    made = [_MADE.to_frame()]
    if table.figure.blank == "gap":
        for shape in shapes_of(slim.drop_nulls("verdict"), table):
            shares = _shared_out(slim, shape)
            slim = _without_covered_gaps(_replaced_by(shares, slim, shape), shape)
            made += [shares, _zeros(slim, shape)]
    elif table.name == "land areas":
        slim = _with_land_conserved(slim)
    kept = _with_figures(_relabelled(rows, slim, table), slim, table).filter(slim["stays"])
    return pl.concat([kept, _made_rows(rows, slim, pl.concat(made), table)]), slim


def _with_figures(rows: pl.DataFrame, figures: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    name = table.figure.name if table.figure else ""
    beside = [figures["beside"].alias(column.name) for column in table.fields if column.adds_up]
    typed = pl.when(pl.col(name) == figures["value"]).then(TYPED)
    return rows.with_columns(figures["value"].alias(name), typed.alias(TYPED), *beside)


def _relabelled(rows: pl.DataFrame, slim: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """A `Somme` that proved a total is no place. A total of products takes the table's word for it."""
    is_total = slim["verdict"].is_in(["alone", "larger", "equal"]).fill_null(False)
    for index, name in enumerate(dimensions(table)):
        if (is_named := is_total & ((slim[NAMED] & (1 << index)) > 0)).any():
            rows = rows.with_columns(pl.when(~is_named).then(name).alias(name))
    if table.name_totals:
        rows = rows.with_columns(pl.col("product").fill_null(pl.when(slim[SURE] > 0).then(table.name_totals(rows))))
    return rows


def _made_rows(rows: pl.DataFrame, slim: pl.DataFrame, made: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    if made.is_empty():
        return rows.clear()
    cited = rows[made["row"]].select("year", "file", "line", *(WITHIN_YEAR if table.is_dated else ()))
    like = _relabelled(rows, slim, table)[made["like"]].with_columns(*cited, pl.lit(0, pl.Int64).alias(FIGURES))
    return _with_figures(like, made, table)


def _series(shape: Shape) -> list[str]:
    """What the totals of one series share over the years."""
    return [name for name in shape.keys(shape.whole) if name not in ("year", *WITHIN_YEAR)]


def _is_across_time(shape: Shape) -> bool:
    return bool({"country", "year"} & set(shape.names(shape.whole)))


def _shared_out(slim: pl.DataFrame, shape: Shape) -> pl.DataFrame:
    """A year that has only the total of its classes or products is divided as the nearest year that has them."""
    totals = slim.filter(shape.holds, ~pl.col("stays"), pl.col(BY_UNIT).is_not_null(), verdict="alone")
    if totals.is_empty() or _is_across_time(shape) or shape.is_subtotal:
        return _MADE.to_frame()
    series, parts = [*_series(shape), BASIS], slim.filter("stays", _VALUE > 0, pl.col(SURE) == 0)
    # Parts in a unit of another kind could not be compared with the total, but it is not alone.
    totals = totals.join(parts, on=shape.keys(shape.whole), how="anti", nulls_equal=True)
    parts = parts.select(*series, "year", "beside", like="row", part=_VALUE, amount=_VALUE * pl.col(BY_UNIT))
    pairs = totals.join(parts, on=series, nulls_equal=True, suffix="_part")
    distance = (pl.col("year_part").cast(pl.Int64) - pl.col("year").cast(pl.Int64) + 0.25).abs()
    pairs = pairs.filter(distance == distance.min().over("row")).sort("row", "like")
    times = _VALUE * pl.col(BY_UNIT) / pl.col("amount").sum().over("row")
    beside = pl.col("beside_part") * (pl.col("beside") / pl.col("beside_part").sum().over("row")).fill_nan(0).fill_null(
        times
    )
    return pairs.select("row", "like", value=pl.col("part") * times, beside=beside)


def _replaced_by(shares: pl.DataFrame, slim: pl.DataFrame, shape: Shape) -> pl.DataFrame:
    """The shares take the place of their total, and of the blank cells of its parts."""
    if shares.is_empty():
        return slim
    totals = slim.join(shares, on="row", how="semi")
    blanks = slim.filter(_VALUE.is_null()).join(totals, on=shape.keys(shape.whole), how="semi", nulls_equal=True)
    gone = (
        rows.select("row", verdict=pl.lit(verdict), stays=False)
        for rows, verdict in ((totals, "shared"), (blanks, "empty"))
    )
    return slim.update(pl.concat(gone), on="row")


def _standing(slim: pl.DataFrame, shape: Shape) -> pl.DataFrame:
    """The totals that say how much there is in all, so that nothing may be filled in on top of them."""
    return slim.filter(
        shape.holds, _VERDICT.eq_missing("equal") | (pl.col("stays") & _VERDICT.is_in(["larger", "alone"]))
    )


def _without_covered_gaps(slim: pl.DataFrame, shape: Shape) -> pl.DataFrame:
    """What a blank part may have had is in the total's rest."""
    # A total that equals its other parts may have been made by adding the cells, and says nothing of the blank ones.
    totals = _standing(slim, shape).filter("stays")
    if _is_across_time(shape) or shape.is_subtotal or "product" in shape.names(shape.whole):
        return slim
    gaps = slim.filter("stays", _VALUE.is_null()).join(totals, on=shape.keys(shape.whole), how="semi", nulls_equal=True)
    return slim.update(gaps.select("row", value=0.0, beside=0.0), on="row")


def _zeros(slim: pl.DataFrame, shape: Shape) -> pl.DataFrame:
    """Where totals leave a rest in some years, each line has a figure in every year that has a total.

    Otherwise the rest would be filled into the years whose parts are complete, and the parts into the others.
    """
    series, names = _series(shape), shape.names(shape.whole)
    rests = slim.filter(shape.holds, _IS_REST)
    if rests.is_empty() or shape.is_subtotal or {"product", "country", "year"} & set(names):
        return _MADE.to_frame()
    labels = [name for name in names if name not in WITHIN_YEAR]
    present = slim.filter("stays").join(rests, on=series, how="semi", nulls_equal=True)
    lines = present.unique([*series, *labels], keep="first", maintain_order=True).select(*series, *labels, like="row")
    totals = _standing(slim, shape).unique([*series, "year"], keep="first", maintain_order=True)
    wanted = totals.select(*series, "year", "row").join(lines, on=series, nulls_equal=True, maintain_order="left_right")
    absent = wanted.join(present, on=[*series, *labels, "year"], how="anti", nulls_equal=True)
    return absent.select("row", "like", value=0.0, beside=0.0)


def _with_land_conserved(slim: pl.DataFrame) -> pl.DataFrame:
    """The rest of a total of land is kept only if it is the same at every date: land does not come and go."""
    is_rest = _IS_REST & (pl.col(SURE) > 0)
    rest = (_VALUE * pl.col(BY_UNIT)).filter(is_rest).sum().over("country", "year").round(4)
    dates = slim.with_columns(rest=rest).filter("stays")
    varying = dates.filter(pl.col("rest").n_unique().over("country") > 1, is_rest, ~pl.col(SUBTOTAL))
    return slim.update(varying.select("row", stays=False), on="row")
