"""Cuts a part out of some land whose size is known at one date, and follows it through every change."""

import polars as pl

_CELL = ["unit", "class"]
_PAIR = ["unit", "from_land_use", "to_land_use"]
_WISH = pl.col("wish")


def wished_parts(conversions: pl.DataFrame, stated: pl.DataFrame, transition_years: int) -> pl.DataFrame:
    """Each conversion with its `wish`: the square metres that have to lie in the part, if it is `eligible`.

    `stated` gives, for a unit, year and `to_land_use`, the converted land that lies in the `part`: of one
    `from_land_use`, or, where that is null, of all the others. Where the conversions fall short of the use's `whole`
    converted land, the parts shrink alike. Dates are met in turn, each by the conversions since the last.
    """
    use, m2 = ["unit", "to_land_use"], pl.col("m2")
    rows = conversions.with_columns(wish=pl.lit(0, pl.Int64), is_settled=~pl.col("eligible"))
    for (year,), parts in stated.sort("year").group_by("year", maintain_order=True):
        of_origins = parts.drop_nulls("from_land_use").select(*_PAIR, "part", group="from_land_use")
        of_the_rest = parts.filter(pl.col("from_land_use").is_null()).select(*use, "whole", rest="part")
        rows = rows.join(of_origins, on=_PAIR, how="left").join(of_the_rest, on=use, how="left")
        counts = pl.col("year").is_between(year - transition_years + 1, year) & pl.col("whole").is_not_null()
        is_open, group = counts & ~pl.col("is_settled"), [*use, "group"]
        wanted = pl.coalesce("part", "rest") * ((m2 * counts).sum().over(use) / pl.col("whole")).clip(0, 1)
        taken = (wanted - (_WISH * counts).sum().over(group)) / (m2 * is_open).sum().over(group)
        rows = rows.with_columns(
            wish=pl.when(is_open).then((taken.fill_nan(0).clip(0, 1) * m2).round().cast(pl.Int64)).otherwise(_WISH),
            is_settled=pl.col("is_settled") | counts,
        ).drop("part", "rest", "whole", "group")
    return rows.drop("is_settled", "eligible")


def carve(areas: pl.DataFrame, changes: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The `part` of each class before all the changes, and the `part` of each change.

    `areas` has each unit's classes at one `year`, with their `m2` and their `part`. A change takes its `wish` from
    the part, unless the part or the rest would then run out of land. A class that `areas` lacks sets no limit.
    """
    dated = changes.join(areas.select("unit", known_in="year").unique(), on="unit")
    held = areas.select(*_CELL, "m2", "part")
    _, later = _walk(held, dated.filter(pl.col("year") > pl.col("known_in")), "from_class", "to_class")
    opening, earlier = _walk(held, dated.filter(pl.col("year") <= pl.col("known_in")), "to_class", "from_class")
    return opening.drop("m2"), pl.concat([earlier, later]).drop("known_in", "wish")


def _walk(held: pl.DataFrame, changes: pl.DataFrame, giver: str, taker: str) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Year by year away from the known date. Backwards in time, the class that gained land gives it back."""
    done = [changes.clear().with_columns(part=_WISH)]
    in_order = changes.sort("year", "unit", "from_class", "to_class", "basis", descending=giver == "to_class")
    for step in in_order.partition_by("year"):
        step = _within_the_land(step, held, giver)
        moved = pl.concat(
            step.select("unit", pl.col(side).alias("class"), pl.col("m2", "part") * sign)
            for side, sign in ((giver, -1), (taker, 1))
        )
        held = pl.concat([held, moved.join(held, on=_CELL, how="semi")]).group_by(_CELL).sum()
        done.append(step)
    return held, pl.concat(done)


def _within_the_land(step: pl.DataFrame, held: pl.DataFrame, giver: str) -> pl.DataFrame:
    cell = ["unit", giver]
    limits = held.select("unit", pl.col("class").alias(giver), inside="part", outside=pl.col("m2") - pl.col("part"))
    rest = pl.col("m2") - _WISH

    def excess(asked: pl.Expr, limit: str) -> pl.Expr:
        return (asked.cum_sum().over(cell) - pl.col(limit)).clip(0, asked).fill_null(0)

    rows = step.join(limits, on=cell, how="left", maintain_order="left")
    return rows.with_columns(part=_WISH - excess(_WISH, "inside") + excess(rest, "outside")).drop("inside", "outside")
