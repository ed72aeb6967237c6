"""Checks the terms of the estimates against the ledger, each side worked out on its own."""

import polars as pl

from landledger.checks.validation import findings, merge, offending
from landledger.methods import vocabulary
from landledger.methods.carbon.clearings import PROCESSES
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.carbon.organic_soils import emitting_n2o, losing_carbon
from landledger.methods.estimates import AREA
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.classes import with_class
from landledger.methods.land.lots import Ledger
from landledger.methods.land.peat import peat_land
from landledger.methods.sums import total
from landledger.methods.surveys.measurements import BIOMASS_POOLS
from landledger.methods.wording import amount

_KEYS = ["stratum", "year", "pool"]


def _side_by_side(expected: pl.DataFrame, found: pl.LazyFrame, keys: list[str]) -> pl.DataFrame:
    """Totals of `value` on both sides. `broken` counts values that are blank or not finite."""
    value = pl.col("value")
    sound = value.is_finite().fill_null(False)
    rows = pl.concat(
        [
            side.select(*keys, value.cast(pl.Float64), is_found=is_found).cast(expected.select(keys).schema)
            for side, is_found in ((expected.lazy(), False), (found, True))
        ]
    ).with_columns(broken=~sound, value=pl.when(sound).then(value).otherwise(0))
    sums = rows.group_by(keys).agg(
        pl.col("broken").sum(),
        expected=total(value * ~pl.col("is_found")),
        found=total(value * pl.col("is_found")),
        scale=value.abs().max(),
    )
    return sums.collect()


def _differences(balance: pl.DataFrame) -> pl.DataFrame:
    close = (pl.col("found") - pl.col("expected")).abs() <= 1e-6 + 1e-12 * pl.col("scale")
    return offending(balance, {"agrees": close, "finite": pl.col("broken") == 0})


def _land_for_each_term(ledger: Ledger, forest: Forest, factors: Factors, changes: pl.DataFrame) -> pl.DataFrame:
    """The hectares that each kind of term has to cover. Other terms of carbon are held against the stocks."""
    pools = forest.densities.filter(pl.col("pool").is_in(BIOMASS_POOLS), ~pl.col("by_difference"))
    pools = pools.select("stratum", "class", "pool").unique()
    drained = peat_land(ledger).filter("managed", soil="organic")
    soil = _running_changes(ledger, changes)
    land = {
        "forest_growth": ledger.land.filter("managed", land_use="forest").join(pools, on=["stratum", "class"]),
        "new_soil": soil,
        "old_soil": soil,
        "drained_soil": _in(losing_carbon(drained, factors), "organic_soil"),
        "drained_soil N2O": _in(emitting_n2o(drained, factors), "organic_soil"),
    }
    return pl.concat(
        rows.select(*_KEYS, term=pl.lit(term, pl.Categorical), value=AREA).cast({"pool": pl.Categorical})
        for term, rows in land.items()
    )


def _in(land: pl.DataFrame, pool: str) -> pl.DataFrame:
    return land.with_columns(pool=pl.lit(pool, pl.Categorical))


def _running_changes(ledger: Ledger, changes: pl.DataFrame) -> pl.DataFrame:
    """Mineral soil that changed class within the transition period, counted once for each change."""
    before = ledger.lots.select(parent="lot", from_class="class")
    coastal = ledger.coastal_lots.filter("from_the_start").join(before, on="parent")
    less_coasts = coastal.select("stratum", "year", "from_class", -pl.col("m2"), to_class="class")
    changes = pl.concat([changes.select(less_coasts.columns), less_coasts], how="vertical_relaxed")
    for side in ("from_", "to_"):
        changes = with_class(changes, ledger.classes, "managed", prefix=side)
    mineral = ledger.strata.filter(pl.col("soil").is_in(vocabulary.MINERAL_SOILS))
    mineral = mineral.join(ledger.tracked, on="stratum", how="anti")
    year = pl.col("year")
    running = pl.int_ranges(
        year.clip(lower_bound=ledger.first_year),
        (year + ledger.transition_years).clip(upper_bound=ledger.last_year + 1),
        dtype=pl.Int32,
    )
    yearly = (
        changes.filter(pl.col("from_managed") | pl.col("to_managed"))
        .join(mineral, on="stratum", how="semi")
        .group_by("stratum", "year")
        .agg(pl.col("m2").sum())
    )
    return _in(yearly.with_columns(year=running).explode("year").drop_nulls("year"), "mineral_soil")


_WHOLE_TERMS = ["forest_growth", "new_soil", "old_soil", "drained_soil"]
# These have a term for each set of factors that the land holds. The check `carbon_closes` answers for them.
_OF_HOLDINGS = [
    *("growth", "harvest", "disturbance"),
    *("clearing", "extraction", "degradation", "management", "stock_difference"),
]


def pools_cover_the_land(
    terms: pl.DataFrame, ledger: Ledger, forest: Forest, factors: Factors, changes: pl.DataFrame
) -> pl.DataFrame:
    """No pool is computed on more or less land than the ledger holds, and every term is a number."""
    on_land = terms.lazy().filter(~pl.col("process").is_in(["mineralisation", *PROCESSES]), activity_unit="ha")
    on_land = on_land.drop_nulls("stratum").with_columns(value="activity")
    whole = on_land.filter(pl.col("term").is_in(_WHOLE_TERMS))
    drainage_n2o = (pl.col("gas") == "N2O") & (pl.col("term") == "drained_soil")
    whole = whole.with_columns(term=pl.when(drainage_n2o).then(pl.lit("drained_soil N2O")).otherwise("term"))
    expected = _land_for_each_term(ledger, forest, factors, changes)
    unequal = _differences(_side_by_side(expected, whole, [*_KEYS, "term"]))

    # The other terms cover part of a class, such as the part that burned.
    row = ["stratum", "year", "class", "from_land_use"]
    held = ledger.land.select(*row, expected=AREA).cast({"class": pl.Categorical, "from_land_use": pl.Categorical})
    parts = (
        on_land.filter(
            ~pl.col("term").is_in([*_WHOLE_TERMS, "tracked_old_soil"]), ~pl.col("process").is_in(_OF_HOLDINGS)
        )
        .group_by(*row, "pool", "term", "gas", "series")
        .agg(found=total("activity"))
        .collect()
        .join(held, on=row, how="left", nulls_equal=True)
        .with_columns(pl.col("expected").fill_null(0))
    )
    excessive = offending(parts, {"fits": pl.col("found") <= pl.col("expected") * (1 + 1e-12) + 1e-6})
    detail = pl.format(
        "In {}, {} ({}, {}), the term {} of {} is computed on {} ha, but the ledger holds {} ha.",
        "country",
        "year",
        "zone",
        "soil",
        "term",
        pl.coalesce(pl.col("pool").cast(pl.String), pl.lit("fire")),
        amount(pl.col("found")),
        amount(pl.col("expected")),
    )
    size = (pl.col("found") - pl.col("expected")).abs()
    blank = offending(terms[["country", "year", "term", "tonnes"]], {"is_a_number": pl.col("tonnes").is_finite()})
    return merge(
        *(findings(rows.join(ledger.strata, on="stratum"), detail, size) for rows in (unequal, excessive)),
        findings(blank, pl.format("In {}, {}, the term {} is not a number.", "country", "year", "term")),
    )
