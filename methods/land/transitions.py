"""Turns areas into changes, and changes into areas."""

import numpy as np
import polars as pl

from landledger.methods.land.classes import with_class
from landledger.methods.land.matching import pair_in_proportion, share_out
from landledger.methods.ordering import in_order
from landledger.methods.rules import years

_PERIOD = ["unit", "start_year", "year"]
_LOSS, _GAIN = pl.col("loss"), pl.col("gain")
_FOREST = pl.col("land_use") == "forest"


def infer(areas: pl.DataFrame, classes: pl.DataFrame, gross: pl.DataFrame | None = None) -> pl.DataFrame:
    """The least movement that leads from each date's areas to the next, within a land use first.

    `areas` lists every class of a `unit` at each of its dates, with the same total. Where `gross`
    gives a year's `deforestation` or `expansion`, forest is also exchanged with grassland to reach it.
    """
    cell = ["unit", "class"]
    follows_an_earlier_year = pl.all_horizontal(pl.col(key).eq_missing(pl.col(key).shift()) for key in cell)
    may_turn_over = pl.col("class").is_in(["forest", "grassland"])
    net = (
        in_order(areas, [*cell, "year"])
        .with_columns(start_year=pl.col("year").shift(), opening=pl.col("m2").shift())
        .filter(follows_an_earlier_year, (pl.col("m2") != pl.col("opening")) | may_turn_over)
        .with_columns(
            loss=(pl.col("opening") - pl.col("m2")).clip(lower_bound=0),
            gain=(pl.col("m2") - pl.col("opening")).clip(lower_bound=0),
        )
    )
    net = in_order(with_class(net, classes, "land_use"), [*_PERIOD, "land_use", "class"])
    use = [*_PERIOD, "land_use"]
    net = net.with_columns(inside=pl.min_horizontal(_LOSS.sum().over(use), _GAIN.sum().over(use)))
    if gross is not None:
        net = _add_turnover(net, gross)

    net = _with_parts(net, use, loss_inside=("loss", pl.col("inside")), gain_inside=("gain", pl.col("inside")))
    between = net.with_columns(_LOSS - pl.col("loss_inside"), _GAIN - pl.col("gain_inside"))
    return pl.concat([_pair(net, use, pl.col("loss_inside"), pl.col("gain_inside")), *_between_uses(between)])


def _between_uses(net: pl.DataFrame) -> list[pl.DataFrame]:
    """Forest can both lose and gain in a year, and never trades with itself. So its changes are paired apart."""
    net = net.with_columns(open_loss=_LOSS * ~_FOREST, open_gain=_GAIN * ~_FOREST)
    cleared, planted = _LOSS * _FOREST, _GAIN * _FOREST
    net = _with_parts(
        net,
        _PERIOD,
        to_forest=("open_loss", planted.sum().over(_PERIOD)),
        from_forest=("open_gain", cleared.sum().over(_PERIOD)),
    )
    to_forest, from_forest = pl.col("to_forest"), pl.col("from_forest")
    return [
        _pair(net, _PERIOD, cleared, from_forest),
        _pair(net, _PERIOD, to_forest, planted),
        _pair(net, _PERIOD, pl.col("open_loss") - to_forest, pl.col("open_gain") - from_forest),
    ]


def _with_parts(net: pl.DataFrame, group: list[str], **parts: tuple[str, pl.Expr]) -> pl.DataFrame:
    """For each name, a column that shares a group's amount over its rows in proportion to another column."""
    numbered = net.with_columns(group=pl.struct(group).rle_id().cast(pl.Int64), at=pl.int_range(pl.len()))
    for name, (weight, amount) in parts.items():
        rows = numbered.select("group", "at", weight=weight, amount=amount).filter(pl.col("weight") != 0)
        rows = rows.sort("group", "weight", "at")
        shares = np.zeros(net.height, np.int64)
        shares[rows["at"].to_numpy()] = share_out(*(rows[key].to_numpy() for key in ("group", "weight", "amount")))
        net = net.with_columns(pl.Series(name, shares))
    return net


def _add_turnover(net: pl.DataFrame, gross: pl.DataFrame) -> pl.DataFrame:
    """Raise forest's losses and gains alike, as far as the land that would otherwise stay allows."""

    def summed(amount: pl.Expr, where: pl.Expr) -> pl.Expr:
        return (amount * where).sum().over(_PERIOD)

    natural, grassland = pl.col("class") == "forest", pl.col("class") == "grassland"
    staying = pl.col("opening") - _LOSS
    net = net.join(gross, on=["unit", "year"], how="left", maintain_order="left").with_columns(
        forest_inside=(pl.col("inside") * _FOREST).max().over(_PERIOD),
        forest_change=summed(_GAIN - _LOSS, _FOREST),
        open_gain=summed(_GAIN, ~_FOREST) - summed(pl.col("inside"), ~_FOREST & _is_first_of_use()),
    )
    lost = (-pl.col("forest_change")).clip(lower_bound=0)
    wanted = pl.coalesce(
        pl.col("deforestation") - lost, pl.col("expansion") - pl.col("forest_change").clip(lower_bound=0), 0
    )
    turnover = pl.min_horizontal(
        wanted.clip(lower_bound=0),
        pl.col("forest_inside") + summed(staying, natural),
        pl.col("open_gain") - lost + summed(staying, grassland),
    )
    net = net.with_columns(turnover=turnover)
    # Turnover first replaces moves between forest classes. Cleared land goes to the uses that grew.
    more_forest = (pl.col("turnover") - pl.col("forest_inside")).clip(lower_bound=0)
    more_grassland = (lost + pl.col("turnover") - pl.col("open_gain")).clip(lower_bound=0)
    return net.with_columns(
        pl.col("loss", "gain") + natural * more_forest + grassland * more_grassland,
        inside=(pl.col("inside") - _FOREST * pl.col("turnover")).clip(lower_bound=0),
    )


def _is_first_of_use() -> pl.Expr:
    return pl.col("land_use").is_first_distinct()


def _pair(net: pl.DataFrame, group: list[str], loss: pl.Expr, gain: pl.Expr) -> pl.DataFrame:
    """Each class that loses gives to each that gains, in proportion."""
    net = net.select(*_PERIOD, "class", group=pl.struct(group).rle_id().cast(pl.Int64), loss=loss, gain=gain)
    losers, gainers = (net.filter(pl.col(side) > 0).sort("group", side, "class") for side in ("loss", "gain"))
    giver, taker, m2 = pair_in_proportion(
        losers["group"].to_numpy(), losers["loss"].to_numpy(), gainers["group"].to_numpy(), gainers["gain"].to_numpy()
    )
    return losers[giver].select(*_PERIOD, from_class="class", to_class=gainers["class"].gather(taker), m2=pl.Series(m2))


def spread(changes: pl.DataFrame) -> pl.DataFrame:
    """Share each period's change evenly over its years, to the square metre."""
    step, m2 = pl.col("year") - pl.col("start_year"), pl.col("m2")
    return (
        changes.with_columns(span=step, year=pl.int_ranges(pl.col("start_year") + 1, pl.col("year") + 1))
        .explode("year")
        .with_columns(pl.col("year").cast(pl.Int32), m2=m2 * step // pl.col("span") - m2 * (step - 1) // pl.col("span"))
        .drop("span")
    )


def roll(anchor: pl.DataFrame, changes: pl.DataFrame, first: int, last: int, key: str) -> pl.DataFrame:
    """Each class's area `m2` at the end of every year, with what it `gained` and `lost` in the year.

    `anchor` holds the areas at one date for each key, and `changes` are yearly. Both lie in the span.
    """
    cell = [key, "class"]

    def moved(side: str, name: str) -> pl.DataFrame:
        return changes.group_by(key, "year", pl.col(side).alias("class")).agg(pl.col("m2").sum().alias(name))

    gained, lost = moved("to_class", "gained"), moved("from_class", "lost")
    dates = anchor.group_by(key).agg(anchor_year=pl.col("year").first())
    grid = (
        pl.concat([part.select(cell) for part in (anchor, gained, lost)])
        .unique()
        .join(anchor.select(*cell, "m2"), on=cell, how="left")
        .join(dates, on=key, how="left")
        .join(years(first, last), how="cross")
        .join(gained, on=[*cell, "year"], how="left")
        .join(lost, on=[*cell, "year"], how="left")
        .with_columns(pl.col("m2", "gained", "lost").fill_null(0))
        .sort(*cell, "year")
    )
    net = pl.col("gained") - pl.col("lost")
    up_to_anchor = (net * (pl.col("year") <= pl.col("anchor_year"))).sum().over(cell)
    return grid.with_columns(pl.col("m2") + net.cum_sum().over(cell) - up_to_anchor).drop("anchor_year")
