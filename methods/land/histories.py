"""Turns pieces of land with known histories, sample points or the cells of maps, into areas and changes.

A piece has a `number` and an area `each` in square metres. Its rows are spells, from `year` to `last_year`, in the
order of country, piece and year. A `node` stands for one history of changes, shared by all the pieces that have it;
0 is none yet.
"""

import polars as pl

from landledger.methods.land import STRATUM
from landledger.methods.land.strata import zone_shares

STEP = ["start_year", "year", "from_class", "to_class"]
FOLLOWS = pl.col("number") == pl.col("number").shift()
"""Whether a spell is of the same piece as the one before it."""
_IS_UNPLACED = pl.col("zone").is_null() & pl.col("climate").is_null()


def changes_of(spells: pl.DataFrame) -> pl.DataFrame:
    """One row for each change of class, which cites the spell that it leads to."""
    steps = spells.with_columns(
        start_year=pl.col("last_year").shift(), from_class=pl.col("class").shift(), to_class="class"
    )
    return steps.filter(FOLLOWS, pl.col("from_class") != pl.col("to_class"))


def with_nodes(changes: pl.DataFrame) -> pl.DataFrame:
    """Numbers the histories, taking every piece's first change, then its second, and so on."""
    changes = changes.with_columns(turn=pl.int_range(pl.len()).over("number"))
    reached = changes.select("number", node=pl.lit(0, pl.Int64)).unique()
    done, count = [changes.clear().with_columns(node=pl.lit(0, pl.Int64), new_node=pl.lit(0, pl.Int64))], 0
    for turn in changes.sort("turn").partition_by("turn"):
        turn = turn.join(reached, on="number").sort("node", *STEP, "number")
        turn = turn.with_columns(new_node=pl.struct("node", *STEP).rle_id().cast(pl.Int64) + count + 1)
        done.append(turn)
        reached, count = turn.select("number", node="new_node"), turn["new_node"][-1]
    return pl.concat(done)


def summed(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The `m2` of the pieces by stratum and `keys`. Each sum cites its first row."""
    cited = pl.col("area_ha", "file", "line").first()
    counted = rows.group_by(*STRATUM, "each", *keys, maintain_order=True).agg(cited, count=pl.len())
    groups = _in_zones(counted).group_by(*STRATUM, *keys, maintain_order=True)
    return groups.agg(cited, m2=(pl.col("each") * pl.col("count")).sum())


def unzoned(rows: pl.DataFrame) -> pl.DataFrame:
    """The countries whose pieces are shared out over assumed zones."""
    return rows.filter(_IS_UNPLACED).select("country").unique()


def _in_zones(rows: pl.DataFrame) -> pl.DataFrame:
    """Every piece without a zone or climate is split alike, so that its parts keep its history."""
    shares = (
        zone_shares()
        .sort("country", "zone")
        .select("country", "zone", upto=pl.col("land_share").cum_sum().over("country"))
    )
    shares = shares.with_columns(pl.col("upto") / pl.col("upto").last().over("country"))
    shares = shares.with_columns(since=pl.col("upto").shift(fill_value=0).over("country"))
    unplaced = _IS_UNPLACED & pl.col("country").is_in(shares["country"].implode())
    part = (pl.col("each") * pl.col("upto")).round() - (pl.col("each") * pl.col("since")).round()
    split = rows.filter(unplaced).drop("zone").join(shares, on="country", maintain_order="left_right")
    return pl.concat([rows.filter(~unplaced), split.with_columns(each=part.cast(pl.Int64)).select(rows.columns)])
