"""Says what cleared forest becomes, evenly over each period of FAO's forest assessment.

The assessment gives one rate of clearing for five or ten years, while cropland is given yearly. Matched year by year,
the same clearing would go to cropland in one year and to grassland in the next.
"""

import polars as pl

from landledger.methods.land.transitions import infer
from landledger.methods.rules import BASE_YEAR

_DATE = ["unit", "year"]
_CHANGE = [*_DATE, "from_class", "to_class", "m2"]
_CROPS = ["cropland", "perennial_cropland"]
_M2, _FROM, _TO = pl.col("m2"), pl.col("from_class"), pl.col("to_class")


def period_end(year: pl.Expr) -> pl.Expr:
    """The assessment's dates are ten years apart up to 2010, and five since.

    Its first date, the base year, has the rate of the years after it, and so belongs with them.
    """
    length = pl.when(year > 2010).then(5).otherwise(10)
    return (year + (year == BASE_YEAR) + length - 1) // length * length


def spread_destinations(
    changes: pl.DataFrame, areas: pl.DataFrame, cropland: pl.DataFrame, classes: pl.DataFrame
) -> pl.DataFrame:
    """The yearly `changes` between the same `areas`, with cleared forest divided anew between crops and grass.

    Crops take as much of it as `cropland`, FAO's yearly series in hectares, gains over the period. What cropland
    gains or loses beyond that in a single year, it trades with grassland.
    """
    forests = classes.filter(land_use="forest")["class"].implode()
    changes = changes.select(_CHANGE)
    is_farmed = _FROM.is_in(forests) & _TO.is_in([*_CROPS, "grassland"])
    if not changes.select(is_farmed.any()).item():
        return changes
    cleared = _divided(_with_share_of_crops(changes.filter(is_farmed), cropland), _new_orchards(changes))
    cleared = _where_there_is_room(cleared, areas)
    redone = changes.join(cleared, on=_DATE, how="semi")
    of_forest = pl.concat([redone.filter(~is_farmed, _FROM.is_in(forests) | _TO.is_in(forests)), cleared])
    of_open_land = _remainder(redone, of_forest, classes)
    return pl.concat([changes.join(cleared, on=_DATE, how="anti"), of_forest, of_open_land]).sort(_CHANGE)


def _with_share_of_crops(cleared: pl.DataFrame, cropland: pl.DataFrame) -> pl.DataFrame:
    """Each year's clearing of each forest class, with the `share` of the period's clearing that crops gain."""
    period, year = ["unit", "period"], pl.col("year")
    gains = (
        cropland.sort(_DATE)
        .with_columns(period=period_end(year), gain=pl.col("m2").diff().over("unit"))
        .group_by(period)
        .agg(yearly_gain=pl.col("gain").sum() / pl.col("gain").count(), years=pl.col("in_ledger").sum())
    )
    by_class = cleared.group_by(*_DATE, "from_class").agg(_M2.sum()).with_columns(period=period_end(year))
    share = pl.col("yearly_gain") * pl.col("years") / _M2.sum().over(period)
    return by_class.join(gains, on=period, how="left").with_columns(share=share.fill_nan(0).fill_null(0).clip(0, 1))


def _new_orchards(changes: pl.DataFrame) -> pl.DataFrame:
    planted = changes.filter(_TO == "perennial_cropland", _FROM != "cropland")
    return planted.group_by(_DATE).agg(planted=_M2.sum())


def _divided(cleared: pl.DataFrame, new_orchards: pl.DataFrame) -> pl.DataFrame:
    """Permanent crops take only what they gain in the year, so that none has to be felled to make room."""
    crops = pl.col("crops")
    cleared = cleared.join(new_orchards, on=_DATE, how="left").with_columns(
        crops=(_M2 * pl.col("share")).round().cast(pl.Int64).clip(upper_bound=_M2)
    )
    planted = (pl.col("planted").fill_null(0) / crops.sum().over(_DATE)).fill_nan(0).clip(upper_bound=1)
    orchards = (crops * planted).floor().cast(pl.Int64)
    wide = cleared.select(
        *_DATE, "from_class", perennial_cropland=orchards, cropland=crops - orchards, grassland=_M2 - crops
    )
    return wide.unpivot(index=[*_DATE, "from_class"], variable_name="to_class", value_name="m2").filter(_M2 > 0)


def _where_there_is_room(cleared: pl.DataFrame, areas: pl.DataFrame) -> pl.DataFrame:
    """Without the years in which a class would take more cleared land than it has at their end."""
    taken = cleared.group_by(*_DATE, pl.col("to_class").alias("class")).agg(taken=_M2.sum())
    overfull = taken.join(areas, on=[*_DATE, "class"]).filter(pl.col("taken") > _M2)
    return cleared.join(overfull, on=_DATE, how="anti")


def _remainder(wanted: pl.DataFrame, made: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """The least movement that, with the changes `made`, has the same net effect as those `wanted`."""
    sides = ((wanted, _TO, 1), (wanted, _FROM, -1), (made, _TO, -1), (made, _FROM, 1))
    moves = pl.concat(rows.select(*_DATE, side.alias("class"), _M2 * sign) for rows, side, sign in sides)
    net = moves.group_by(*_DATE, "class").agg(_M2.sum())
    # Each year is inferred by itself, as a unit of its own that opens with what it loses and closes with its gains.
    dates = net.select(_DATE).unique().sort(_DATE).with_row_index("date")
    net = net.join(dates, on=_DATE).select("class", "year", "m2", unit="date")
    opening = net.with_columns(pl.col("year") - 1, m2=(-_M2).clip(lower_bound=0))
    found = infer(pl.concat([opening, net.with_columns(_M2.clip(lower_bound=0))]), classes)
    return found.rename({"unit": "date"}).drop("year").join(dates, on="date").select(_CHANGE)
