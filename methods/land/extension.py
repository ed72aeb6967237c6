"""Carries national land beyond the years that its tables cover."""

import numpy as np
import polars as pl

from landledger.methods.land.classes import as_defined, with_class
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
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Changes before `data_start` and after `data_end`, each with the `fill` that made it; and how far they fall short.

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
    before, after = (rows.select(*_CHANGE, "spare", fill=pl.lit("surrogate")) for rows in (before, after))
    wishes = [before]
    if rules.history == "backcast":
        earliest = changes.join(units.join(begins_later, on="unit", how="anti"), on="unit")
        earliest = earliest.filter(pl.col("year") == pl.col("data_start") + 1).drop("year")
        back = earliest.join(years(scope.ledger_start(rules) + 1, last), how="cross")
        wishes.append(back.filter(pl.col("year") <= pl.col("data_start")).select(*_CHANGE, fill=pl.lit("backcast")))
    made = pl.concat(
        [
            _as_far_as_possible(at_start, pl.concat(wishes, how="diagonal"), backwards=True),
            _as_far_as_possible(at_end, after, backwards=False),
        ]
    )
    made = made.group_by(pl.exclude("m2")).agg(pl.col("m2").sum()).sort(_CHANGE)
    wished, found = (
        _of_forest(rows, units, classes) for rows in (pl.concat([before, after]), made.filter(fill="surrogate"))
    )
    short = wished.join(found, on=["country", "year"], how="left", suffix="_made")
    return made.with_columns(basis=pl.lit("inferred")), scope.published(short.fill_null(0))


def _of_forest(changes: pl.DataFrame, units: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """Each year's area that leaves or enters forest."""
    woods = classes.filter(land_use="forest")["class"].implode()
    rows = changes.filter(pl.col("from_class").is_in(woods) | pl.col("to_class").is_in(woods)).join(units, on="unit")
    return rows.group_by("country", "year").agg(pl.col("m2").sum())


def _at_fao_rates(areas: pl.DataFrame, fao: FaoLand, classes: pl.DataFrame) -> pl.DataFrame:
    """FAO's changes between uses, scaled to the national areas at the joint: its trend, not its level.

    Forest, else cropland, else settlements leads a change. Each of its classes takes part in
    proportion to its area, and trades with the other use's largest class in the same stratum. Where a
    stratum lacks that use, forest trades with its largest other class, or else with the use's ready class.
    That other class is also forest's `spare`, for when its partner runs out. New forest is managed.
    """
    areas = with_class(areas.select("country", "unit", "class", "m2", joint="year"), classes, "land_use", "managed")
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
    woods = areas.filter("managed", land_use="forest").sort("m2", "class").unique("unit", keep="last")
    is_wild = (pl.col("land_use") == "forest") & ~pl.col("managed")
    gaining = (
        pl.when(is_wild)
        .then(pl.col("managed_forest").fill_null(as_defined(pl.lit("forest"), classes)))
        .otherwise("class")
    )
    leads_out = source == pl.col("land_use")
    return (
        areas.join(levels.select("country", "land_use", "level"), on=["country", "land_use"])
        .join(flows, on=["country", "land_use"])
        .join(partners.select("unit", other_use="land_use", partner="class"), on=["unit", "other_use"], how="left")
        .join(open_land.select("unit", spare="class"), on="unit", how="left")
        .join(woods.select("unit", managed_forest="class"), on="unit", how="left")
        .with_columns(
            partner=pl.coalesce(
                "partner",
                pl.when(land_use="forest").then(pl.coalesce("spare", as_defined(pl.col("other_use"), classes))),
            )
        )
        .drop_nulls("partner")
        .with_columns(
            from_class=pl.when(leads_out).then("class").otherwise("partner"),
            to_class=pl.when(leads_out).then("partner").otherwise(gaining),
            # Backwards in time the partner gives the land that forest lost, and forwards the land that it gains.
            spare=pl.when(leads_out == (pl.col("year") <= pl.col("joint")), land_use="forest").then("spare"),
            m2=(pl.col("flow") / pl.col("level") * pl.col("m2")).round().cast(pl.Int64),
        )
    )


def _as_far_as_possible(areas: pl.DataFrame, wishes: pl.DataFrame, *, backwards: bool) -> pl.DataFrame:
    """Apply changes year by year away from the given areas, shrinking those that would overdraw a class."""
    giver, taker = ("to_class", "from_class") if backwards else ("from_class", "to_class")
    empty = wishes.select("unit", pl.col(taker).alias("class"), m2=pl.lit(0, pl.Int64))
    cells = pl.concat([areas.select(empty.columns), empty]).unique(["unit", "class"], keep="first")
    cells = cells.with_row_index("cell")
    held = cells["m2"].to_numpy().copy()

    def cell_of(rows: pl.DataFrame, side: str, name: str) -> pl.DataFrame:
        places = cells.select("unit", pl.col("class").alias(side), pl.col("cell").alias(name))
        return rows.join(places, on=["unit", side])

    def take(step: pl.DataFrame) -> pl.DataFrame:
        step = cell_of(cell_of(step, giver, "giver"), taker, "taker")
        source, wished = step["giver"].to_numpy(), step["m2"].to_numpy()
        asked = np.bincount(source, wished, len(held))[source]
        share = np.divide(held[source], asked, out=np.ones(len(asked)), where=asked > held[source])
        m2 = np.floor(wished * share).astype(np.int64)
        np.subtract.at(held, source, m2)
        return step.with_columns(m2=pl.Series(m2), unmet=pl.col("m2") - pl.Series(m2))

    done = [wishes.clear()]
    for step in wishes.sort("year", descending=backwards).partition_by("year"):
        taken = [take(step)]
        if not (unmet := taken[0].filter(pl.col("unmet") > 0, pl.col("spare") != pl.col(giver))).is_empty():
            taken.append(take(unmet.with_columns(pl.col("spare").alias(giver), m2="unmet").select(wishes.columns)))
        moved = pl.concat(taken)
        np.add.at(held, moved["taker"].to_numpy(), moved["m2"].to_numpy())
        done.append(moved.select(wishes.columns))
    return pl.concat(done).filter(pl.col("m2") > 0).drop("spare")
