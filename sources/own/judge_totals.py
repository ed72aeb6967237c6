"""Says by arithmetic what each row that is labelled as a whole is.

The rows here are a slim copy of a table's: a `row` number, a code for each label, the `value` and its sizes. Each
that may be a total is given a `verdict`:

- `equal` to the sum of its parts, or the `same` quantity divided in a second way;
- `larger` or `smaller` than that sum, and still their total;
- the `other sum` of such a second division;
- a `part` like the others, with a warning, or `beside` the one other row that it may hold;
- `alone`, with no parts, a `lone subtotal` among rows that may be its parts, or `empty`, with no figure.
"""

from itertools import combinations

import polars as pl

from landledger.sources.own.compare_totals import (
    AS_TYPED,
    BY_UNIT,
    IN_COMMON,
    Shape,
    equal_to_a_run,
    shapes_of,
    with_sums,
)
from landledger.sources.own.declaration import OwnTable
from landledger.sources.own.draft import IN_LEDGER, MONTH, NAMED, ROUNDING, SUBTOTAL, SURE, bit

_VERDICT, _VALUE, _ROW = pl.col("verdict"), pl.col("value"), pl.col("row")
_OPEN = _VERDICT.is_null()
_IS_SURE = pl.col(SURE) > 0


def find_equal(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Finds the totals that equal the other rows as they stand."""
    for shape in shapes_of(rows, table):
        rows = _equal(rows, shape, pl.col("stays") & ~_IS_SURE & ~shape.holds)
    return rows


def judge(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Also says which rows `stay`, and with what `value`: a total that is larger than its parts keeps the rest."""
    rows = _second_breakdowns(find_equal(rows, table), table)
    for shape in shapes_of(rows.filter(_OPEN), table):
        are_parts = pl.col("stays") & pl.col("is_judged")
        if shape.sure:
            # A national row for peat is no part of the national row for other soils.
            are_parts &= pl.col(SUBTOTAL) | ((pl.col(SURE) & shape.sure) != shape.sure)
        rows = _unequal(_equal(rows, shape, are_parts), shape, are_parts)
        rows = rows.with_columns(pl.col("is_judged") | shape.holds)
    return rows


def _decided(rows: pl.DataFrame, verdicts: pl.DataFrame) -> pl.DataFrame:
    columns = [name for name in ("verdict", "stays", "value", "beside", "sum", "sum_beside") if name in verdicts]
    return rows if verdicts.is_empty() else rows.update(verdicts.select("row", *columns), on="row")


def _compared(totals: pl.DataFrame, parts: pl.DataFrame, keys: list[str], size: str) -> pl.DataFrame:
    return with_sums(totals.drop("sum", "sum_beside"), parts, keys, size)


def _sizes(rows: pl.DataFrame, shape: Shape) -> list[str]:
    """The ways of adding that can give different sums."""
    if rows.select(pl.struct(BY_UNIT, "_basis").n_unique()).item() == 1:
        return [AS_TYPED]
    return [BY_UNIT, *([IN_COMMON] if rows[IN_COMMON].count() else []), *([AS_TYPED] if shape.sure else [])]


def _without_values_apart(parts: pl.DataFrame, shape: Shape) -> pl.DataFrame:
    """A blank land use is farmland, and does not hold the forest."""
    return parts.filter((pl.col("_apart") & shape.blank) == 0)


def _meaningful(shape: Shape) -> int:
    """The blanks that are a value of their own, and so no sign of a total."""
    columns = shape.table.columns
    names = [name for name in shape.names(shape.blank) if name in columns and not columns[name].blank_is_whole]
    return 0 if shape.sure else sum(bit(shape.table, name) for name in names)


def _equal(rows: pl.DataFrame, shape: Shape, are_parts: pl.Expr) -> pl.DataFrame:
    parts = rows.filter(are_parts)
    if parts.is_empty() or not (shape.sure or shape.table.adds_up):
        return rows
    choices = [parts, *([_without_values_apart(parts, shape)] if ((parts["_apart"] & shape.blank) > 0).any() else [])]
    if "product" in shape.names(shape.sure) and parts["_is_word"].any():
        # `roundwood` is itself a total, so `Total` may repeat it or its parts.
        choices += [parts.filter("_is_word"), parts.filter(~pl.col("_is_word"))]
    sizes = _sizes(rows, shape)
    for across in dict.fromkeys(filter(None, (across & ~_meaningful(shape) for across in shape.readings()))):
        fewest = 1 if (shape.sure and shape.table.adds_up) or shape.is_of_time(across) else 2
        for size, chosen in ((size, chosen) for size in sizes for chosen in choices):
            totals = rows.filter(shape.holds, _OPEN, _VALUE.is_not_null())
            if totals.is_empty():
                return rows
            compared = _compared(totals, chosen, shape.keys(across), size).filter(pl.col("parts") >= fewest)
            # Among thousands of single sales, one with a blank label equals two others by chance.
            is_usual = _IS_SURE | ~pl.col(IN_LEDGER) | (pl.col("is_equal").mean().over("country") >= 0.5)
            equal = compared.filter("is_equal", is_usual)
            rows = _decided(rows, equal.with_columns(verdict=pl.lit("equal"), stays=False))
            if shape.sure or shape.named:
                rows = _vouched_for(rows, equal, shape, across)
    return _equal_to_runs(rows, shape, parts, sizes) if shape.sure else rows


def _vouched_for(rows: pl.DataFrame, equal: pl.DataFrame, shape: Shape, across: int) -> pl.DataFrame:
    """A row with a blank label that a total counts among its parts is a part."""
    doubtful = rows.filter(
        _OPEN, ~pl.col("is_judged"), ~_IS_SURE, ((pl.col("_blank") | pl.col(NAMED)) | across) == across
    )
    counted = doubtful.join(equal, on=shape.keys(across), how="semi", nulls_equal=True)["row"]
    lone = rows.filter(verdict="lone subtotal").join(equal, on=shape.keys(across), how="semi", nulls_equal=True)
    rows = _decided(rows, lone.select("row", verdict=pl.lit("alone")))
    return rows.with_columns(pl.col("is_judged") | _ROW.is_in(counted.implode()))


def _equal_to_runs(rows: pl.DataFrame, shape: Shape, parts: pl.DataFrame, sizes: list[str]) -> pl.DataFrame:
    totals = rows.filter(shape.holds)
    if not totals["verdict"].has_nulls():
        return rows
    found = pl.concat(
        equal_to_a_run(totals, parts, shape.keys(across), size)
        for across in {shape.sure, shape.whole}
        for size in sizes
    )
    equal = totals.filter(_OPEN, _ROW.is_in(found.implode()))
    return _decided(rows, equal.with_columns(verdict=pl.lit("equal"), stays=False))


def _second_breakdowns(rows: pl.DataFrame, table: OwnTable) -> pl.DataFrame:
    """Figures by region beside the same figures by climate count once. Those that say more about the land stay."""
    shapes = [shape for shape in shapes_of(rows.filter(_OPEN), table) if not shape.is_subtotal and table.adds_up]
    shapes.sort(key=lambda shape: (not _can_stay(shape), "region" not in shape.names(shape.whole), shape.order))
    for kept, other in combinations(shapes[:12], 2):
        both = kept.whole | other.whole
        if both in (kept.whole, other.whole) or _meaningful(kept) & ~other.whole or _meaningful(other) & ~kept.whole:
            continue
        keys, size = kept.keys(both), BY_UNIT if rows[BY_UNIT].count() else AS_TYPED
        second = rows.filter(other.holds, _OPEN).with_columns(
            *(
                ((pl.col(name) * pl.col(size)).sum().over(keys) / pl.col(size)).alias(name)
                for name in ("value", ROUNDING)
            ),
            count=pl.len().over(keys),
        )
        compared = _compared(second, rows.filter(kept.holds, _OPEN), keys, size)
        same = compared.filter("is_equal", pl.col("parts") + pl.col("count") > (1 if kept.sure or other.sure else 2))
        rows = _decided(rows, same.select("row", verdict=pl.lit("same"), stays=False))
        if kept.sure and other.sure:
            cells = rows.filter("stays", "is_judged")
            differing = compared.filter(~pl.col("is_equal"), pl.col("parts") > 0)
            differing = differing.join(cells, on=keys, how="anti", nulls_equal=True)
            rows = _decided(rows, differing.select("row", "sum", verdict=pl.lit("other sum"), stays=False))
    return rows


def _needed_labels(shape: Shape) -> set[str]:
    """The labels that every row needs, and that these rows lack."""
    return set(shape.names(shape.whole)) & set(shape.table.required)


def _can_stay(shape: Shape) -> bool:
    return not _needed_labels(shape)


def _unequal(rows: pl.DataFrame, shape: Shape, are_parts: pl.Expr) -> pl.DataFrame:
    totals = rows.filter(shape.holds, _OPEN, ~pl.col("is_judged"))
    across = shape.whole & ~_meaningful(shape)
    if not shape.sure and (not across or not shape.table.adds_up or shape.table.is_signed):
        return rows
    if totals.is_empty() or (not shape.sure and _needed_labels(shape) & {"country", "year"}):
        return rows
    keys, parts = shape.keys(across), _without_values_apart(rows.filter(are_parts), shape)
    with_others = totals.join(parts, on=keys, how="semi", nulls_equal=True)["row"].implode()
    if shape.is_subtotal:
        totals, parts = _in_blocks(totals, parts, rows.filter(shape.holds), keys)
        keys.append("block")
    ways = {
        IN_COMMON: pl.col(IN_COMMON).is_not_null(),
        BY_UNIT: pl.col(IN_COMMON).is_null() & pl.col(BY_UNIT).is_not_null(),
        AS_TYPED: pl.col(IN_COMMON).is_null() & pl.col(BY_UNIT).is_null(),
    }
    compared = pl.concat(_compared(totals.filter(fits), parts, keys, size) for size, fits in ways.items())
    if shape.sure:
        verdicts = _of_sure_totals(compared, shape, keys)
        is_lone = (_VERDICT == "alone") & pl.col("stays") & pl.col("_known").is_null() & _ROW.is_in(with_others)
        verdicts = (
            verdicts.with_columns(verdict=pl.when(is_lone).then(pl.lit("lone subtotal")).otherwise(_VERDICT))
            if shape.is_subtotal
            else verdicts
        )
    else:
        verdicts = _of_doubtful_totals(compared, shape, rows.filter(shape.holds, _VALUE != 0, verdict="equal"))
    holds_rest = (_VERDICT == "larger") & pl.col("stays") & ~pl.col("_has_word")
    rest = pl.when(holds_rest).then((_VALUE - pl.col("sum")).round(9)).otherwise(_VALUE)
    rest_beside = (pl.col("beside") - pl.when(holds_rest).then("sum_beside").otherwise(0)).clip(lower_bound=0)
    return _decided(rows, verdicts.with_columns(value=rest, beside=rest_beside))


def _in_blocks(
    totals: pl.DataFrame, parts: pl.DataFrame, subtotals: pl.DataFrame, keys: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Gives each part the subtotal that follows it or, where subtotals head their parts, the one above it."""
    marks = pl.concat(rows.select(*keys, "row", block=mark) for rows, mark in ((subtotals, _ROW), (parts, _ROW + None)))
    block = pl.col("block")
    are_heads = block.first().is_not_null() & block.last().is_null()
    marks = marks.sort("row").select(
        "row", block=pl.when(are_heads).then(block.forward_fill()).otherwise(block.backward_fill()).over(keys)
    )
    # Cropland is no part of `Total forest`, wherever it stands.
    names = subtotals.select(block="row", of="_known")
    parts = parts.join(marks.unique("row"), on="row").join(names, on="block")
    parts = parts.filter((pl.col("of") == pl.col("_known")).fill_null(True)).drop("of")
    return totals.with_columns(block="row"), parts


def _of_sure_totals(totals: pl.DataFrame, shape: Shape, keys: list[str]) -> pl.DataFrame:
    table = shape.table
    is_alone = (pl.col("parts") == 0) | pl.lit(not table.adds_up)
    verdict = (
        pl.when(_VALUE.is_null())
        .then(pl.lit("empty"))
        .when(is_alone)
        .then(pl.lit("alone"))
        .when("is_equal")
        .then(pl.lit("equal"))
        .when(pl.col("sum") < _VALUE)
        .then(pl.lit("larger"))
        .otherwise(pl.lit("smaller"))
    )
    has_labels = pl.all_horizontal(True, *(pl.col(name).is_not_null() for name in _needed_labels(shape)))
    has_word = pl.col("_has_word") & (_needed_labels(shape) == {"product"})
    has_place = (has_labels | has_word) & pl.col(BY_UNIT).is_not_null() & (not table.is_list)
    # Of a `Total` and a `National` that both hold more than the parts, one is enough.
    is_first = _ROW.sort_by(_VALUE * pl.col(BY_UNIT), descending=True).first().over(keys) == _ROW
    is_copy = ~is_first & (_VALUE.max().over(keys) == _VALUE)
    keeps_rest = (_VERDICT == "larger") & is_first & (not table.is_signed) & (table.years != "period")
    totals = totals.with_columns(verdict=pl.when(is_copy).then(pl.lit("same")).otherwise(verdict), _has_word=has_word)
    return totals.with_columns(stays=has_place & ((_VERDICT == "alone") | keeps_rest))


def _of_doubtful_totals(totals: pl.DataFrame, shape: Shape, equal: pl.DataFrame) -> pl.DataFrame:
    """A label means one thing in a country's table: if it never equals a sum and is once smaller, it is a part."""
    parts, is_larger = pl.col("parts"), pl.col("sum") < _VALUE
    is_of_time = shape.is_of_time(shape.whole & ~_meaningful(shape))
    are_enough = parts > (0 if is_of_time else 1)
    totals = totals.filter(_VALUE > 0).with_columns(is_proven=pl.col("country").is_in(equal["country"].implode()))
    is_a_part = ~pl.col("is_proven") & (are_enough & ~is_larger).any().over("country")
    may_hold_it = bool(set(shape.names(shape.whole)) & {"region", MONTH})
    verdict = (
        pl.when(pl.col(IN_LEDGER) & ~pl.col("is_proven") & (not is_of_time))
        .then(None)
        .when(parts == 0, "is_proven")
        .then(pl.lit("alone"))
        .when(parts == 1, "is_proven", "is_equal")
        .then(pl.lit("equal"))
        .when(are_enough | ((parts > 0) & pl.col("is_proven")), is_larger, ~is_a_part)
        .then(pl.lit("larger"))
        .when(are_enough)
        .then(pl.lit("part"))
        .when(parts == 1, pl.col("sum") <= _VALUE, may_hold_it)
        .then(pl.lit("beside"))
    )
    goes = (_VERDICT == "equal") | ((_VERDICT == "larger") & (not _can_stay(shape)))
    totals = totals.with_columns(verdict=verdict, _has_word=False).drop_nulls("verdict")
    return totals.with_columns(stays=~goes)
