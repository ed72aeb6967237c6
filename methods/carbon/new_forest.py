"""Shares the measured change of the forest's stock between new forest and forest remaining forest.

New forest is credited with the growth that gain-loss would give it, up to the mean stock. Forest
remaining forest takes the rest, so the two add up to the measured change.
"""

import polars as pl

from landledger.methods.carbon.bookkeeping.journal import Event
from landledger.methods.estimates import GAIN, LOSS, Terms, collect, estimate
from landledger.methods.frames import Land
from landledger.methods.sums import total
from landledger.methods.surveys.measurements import DEAD_POOLS

_YEARLY = ["stratum", "class", "year"]
_PLACE = ["stratum", "year"]
_HA, _WEIGHT, _IS_CONVERTED = pl.col("ha"), pl.col("weight"), pl.col("from_land_use").is_not_null()


def share_measured_change(lines: pl.DataFrame, grown: pl.DataFrame, land: Land, modelled: pl.DataFrame) -> Terms:
    """`lines` are the journal's measured changes of forest, and `grown` what gain-loss would give new forest."""
    hosts = _hosts(land.filter("managed", land_use="forest"), lines["pool"].unique().cast(pl.String), modelled)
    hosts = hosts.cast({pl.String: pl.Categorical})
    keys = [*_YEARLY, "pool"]
    credited = grown.filter(_IS_CONVERTED, pl.col("rule").is_null(), event=Event.GROWN.value).join(hosts, on=keys)
    change = _on_forest_remaining(lines.join(hosts, on=keys, how="left").with_columns(gains=_WEIGHT > 0), "gains")
    equation = pl.when(pl.col("pool").is_in(DEAD_POOLS)).then(pl.lit("2006 2.19")).otherwise(pl.lit("2006 2.8"))
    labels: dict[str, str | pl.Expr] = {"process": "stock_difference", "equation": equation}
    return collect(
        estimate(change.filter("gains"), _HA, GAIN * _WEIGHT, term="closing_stock", **labels),
        estimate(change.filter(~pl.col("gains")), _HA, GAIN * _WEIGHT, term="opening_stock", **labels),
        estimate(credited, _HA, GAIN * _WEIGHT, term="young_forest", **labels),
        estimate(_on_forest_remaining(credited), _HA, LOSS * _WEIGHT, term="less_young_forest", **labels),
    )


def _hosts(forest: Land, pools: pl.Series, modelled: pl.DataFrame) -> pl.DataFrame:
    """For each class, the class under which the rest is booked as forest remaining.

    That is the class itself, or the largest of its stratum if only that has forest remaining. In a country
    with no forest remaining there is none, and new forest keeps its whole measured change.
    """
    remaining = forest.filter(~_IS_CONVERTED)
    largest = remaining.sort("m2", "class").unique(_PLACE, keep="last").select(*_PLACE, host="class")
    only_new = forest.join(remaining, on=_YEARLY, how="anti").join(remaining, on=["country", "year"], how="semi")
    guests = only_new.select(_YEARLY).unique().join(largest, on=_PLACE, how="left")
    guests = guests.with_columns(pl.col("host").fill_null(pl.col("class"))).join(pools.to_frame(), how="cross")
    # A model has to replace the rest of its own class, and of no other.
    for side in ("class", "host"):
        guests = guests.join(modelled.rename({"class": side}), on=["stratum", side, "pool"], how="anti")
    return pl.concat([remaining.select(*_YEARLY, host="class").join(pools.to_frame(), how="cross"), guests])


def _on_forest_remaining(lines: pl.DataFrame, *keys: str) -> pl.DataFrame:
    moved = lines.lazy().with_columns(
        pl.coalesce("host", "class").alias("class"),
        from_land_use=pl.when(pl.col("host").is_null()).then("from_land_use"),
    )
    summed = moved.group_by(*_YEARLY, "from_land_use", "pool", "formula", *keys).agg(
        pl.col("country", "land_use", "rate", "tier").first(), total("ha"), weight=total(_HA * _WEIGHT)
    )
    return summed.with_columns(_WEIGHT / _HA).collect()
