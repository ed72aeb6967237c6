"""Carries national land beyond the years that its tables cover."""

import numpy as np
import polars as pl

from landledger.methods.land.classes import with_class
from landledger.methods.land.fao import FaoLand
from landledger.methods.land.transitions import roll
from landledger.methods.rules import Rules, Scope, years

_CHANGE = ["unit", "year", "from_class", "to_class", "m2"]
_LEADING_USES = ["forest", "cropland", "settlements"]


def extend(
    units: pl.DataFrame,
    opening: pl.DataFrame,
    changes: pl.DataFrame,
    fao: FaoLand,
    classes: pl.DataFrame,
    scope: Scope,
    rules: Rules,
) -> pl.DataFrame:
    """Changes before `data_start` and after `data_end`, each with the `fill` that made it.

    FAO's rates of change serve where FAO has the years. Otherwise the earliest rates are cast back,
    and after the end the land stays as it is.
    """
    first, last = units.select(pl.col("data_start").min().fill_null(0), pl.col("data_end").max().fill_null(0)).row(0)
    areas = roll(opening, changes, first, last, "unit").join(units, on="unit")
    at_start = areas.filter(pl.col("year") == pl.col("data_start"))
    at_end = areas.filter(pl.col("year") == pl.col("data_end"))

    fao_starts = fao.areas.select("country", fao_start="data_start").unique()
    begins_later = at_start.join(fao_starts, on="country").filter(pl.col("fao_start") < pl.col("year"))
    before = _at_fao_rates(begins_later, fao, classes).filter(pl.col("year") <= pl.col("joint"))
    after = _at_fao_rates(at_end, fao, classes).filter(pl.col("year") > pl.col("joint"))
    wishes = [before.select(*_CHANGE, fill=pl.lit("surrogate"))]
    if rules.history == "backcast":
        earliest = changes.join(units.join(begins_later, on="unit", how="anti"), on="unit")
        earliest = earliest.filter(pl.col("year") == pl.col("data_start") + 1).drop("year")
        back = earliest.join(years(scope.ledger_start(rules) + 1, last), how="cross")
        wishes.append(back.filter(pl.col("year") <= pl.col("data_start")).select(*_CHANGE, fill=pl.lit("backcast")))
    return pl.concat(
        [
            _as_far_as_possible(at_start, pl.concat(wishes), backwards=True),
            _as_far_as_possible(at_end, after.select(*_CHANGE, fill=pl.lit("surrogate")), backwards=False),
        ]
    ).with_columns(basis=pl.lit("inferred"))


def _at_fao_rates(areas: pl.DataFrame, fao: FaoLand, classes: pl.DataFrame) -> pl.DataFrame:
    """FAO's changes between uses, scaled to the national areas at the joint: its trend, not its level.

    Forest, else cropland, else settlements leads a change. Each of its classes takes part in
    proportion to its area, and trades with the other use's largest class in the same stratum. Where a
    stratum lacks that use, forest trades with its largest other class, or else with the use's ready class.
    """
    areas = with_class(areas.select("country", "unit", "class", "m2", joint="year"), classes, "land_use")
    flows = fao.changes.join(areas, on="country", how="semi")
    flows = with_class(with_class(flows, classes, "land_use", prefix="from_"), classes, "land_use", prefix="to_")
    source, target = pl.col("from_land_use"), pl.col("to_land_use")
    leader = pl.coalesce(pl.when((source == use) | (target == use)).then(pl.lit(use)) for use in _LEADING_USES)
    flows = (
        flows.filter(source != target)
        .group_by("country", "year", "from_land_use", "to_land_use")
        .agg(flow=pl.col("m2").sum())
        .with_columns(land_use=leader)
        .with_columns(other_use=pl.when(source == pl.col("land_use")).then(target).otherwise(source))
    )
    levels = fao.areas.unpivot(_LEADING_USES, index=["country", "year"], variable_name="land_use", value_name="level")
    levels = areas.select("country", "joint").unique().join(levels, on="country")
    distance = (pl.col("year") - pl.col("joint")).abs()
    levels = levels.filter(distance == distance.min().over("country"), pl.col("level") > 0)
    partners = areas.sort("m2", "class", descending=[True, False]).unique(
        ["unit", "land_use"], keep="first", maintain_order=True
    )
    open_land = partners.filter(pl.col("land_use") != "forest").unique("unit", keep="first", maintain_order=True)
    leads_out = source == pl.col("land_use")
    return (
        areas.join(levels.select("country", "land_use", "level"), on=["country", "land_use"])
        .join(flows, on=["country", "land_use"])
        .join(partners.select("unit", other_use="land_use", partner="class"), on=["unit", "other_use"], how="left")
        .join(open_land.select("unit", spare="class"), on="unit", how="left")
        .with_columns(
            partner=pl.coalesce("partner", pl.when(land_use="forest").then(pl.coalesce("spare", "other_use")))
        )
        .drop_nulls("partner")
        .with_columns(
            from_class=pl.when(leads_out).then("class").otherwise("partner"),
            to_class=pl.when(leads_out).then("partner").otherwise("class"),
            m2=(pl.col("flow") / pl.col("level") * pl.col("m2")).round().cast(pl.Int64),
        )
    )


def _as_far_as_possible(areas: pl.DataFrame, wishes: pl.DataFrame, *, backwards: bool) -> pl.DataFrame:
    """Apply changes year by year away from the given areas, shrinking those that would overdraw a class."""
    giver, taker = ("to_class", "from_class") if backwards else ("from_class", "to_class")
    empty = wishes.select("unit", pl.col(taker).alias("class"), m2=pl.lit(0, pl.Int64))
    cells = pl.concat([areas.select(empty.columns), empty]).unique(["unit", "class"], keep="first")
    cells = cells.with_row_index("cell")
    steps = wishes.join(cells.select("unit", pl.col("class").alias(giver), giver="cell"), on=["unit", giver])
    steps = steps.join(cells.select("unit", pl.col("class").alias(taker), taker="cell"), on=["unit", taker])
    held = cells["m2"].to_numpy().copy()
    done = [wishes.clear()]
    for step in steps.sort("year", descending=backwards).partition_by("year"):
        source, wished = step["giver"].to_numpy(), step["m2"].to_numpy()
        asked = np.bincount(source, wished, len(held))[source]
        share = np.divide(held[source], asked, out=np.ones(len(asked)), where=asked > held[source])
        m2 = np.floor(wished * share).astype(np.int64)
        np.subtract.at(held, source, m2)
        np.add.at(held, step["taker"].to_numpy(), m2)
        done.append(step.with_columns(m2=pl.Series(m2)).select(wishes.columns))
    return pl.concat(done).filter(pl.col("m2") > 0)
