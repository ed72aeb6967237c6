"""Warnings about FAO's areas, and about what had to be inferred from them."""

import polars as pl

from landledger.checks.quality import YEARS, worst_year
from landledger.checks.validation import findings, merge
from landledger.methods.land import M2_PER_HA
from landledger.methods.land.breaks import ITEMS as MENDED
from landledger.methods.sums import total
from landledger.methods.wording import hectares

LARGE_SHARE_OF_LAND = 0.01
SMALLEST_JUMP_HA = 1000
_USES = {
    "forest": "forest",
    "cropland": "cropland",
    "permanent_crops": "cropland",
    "pasture": "grassland",
    "settlements": "settlements",
}


def large_reconciliations(areas: pl.DataFrame, fluxes: pl.DataFrame) -> pl.DataFrame:
    """FAO's uses overfill the land, or its land area changes, by over 1 % of the country."""
    uses = pl.sum_horizontal("given_forest", "given_cropland", "given_pasture", "given_settlements")
    faults = {
        "forest, cropland and pasture exceed the land by up to {}; pasture was cut first, then cropland": (
            uses - pl.col("land")
        ),
        "the land area differs from the latest by up to {}; the latest was used for all years": (
            (pl.col("given_land_area") - pl.col("land")).abs()
        ),
    }
    parts = []
    for fault, excess in faults.items():
        large = areas.with_columns(excess=excess).filter(pl.col("excess") > LARGE_SHARE_OF_LAND * pl.col("size"))
        detail = pl.format(
            f"In {{}}, {{}}, {fault}. See land_adjustments.", "country", YEARS, hectares(pl.col("excess"))
        )
        worst = _with_flux(worst_year(large, ["country"], pl.col("excess") / M2_PER_HA), fluxes, "cropland")
        # A cut in pasture moves no carbon.
        at_stake = pl.when(pl.col("cropland") < pl.col("mended_cropland")).then("at_stake_co2e_tonnes").otherwise(0)
        parts.append(findings(worst.with_columns(at_stake_co2e_tonnes=at_stake), detail, pl.col("weight")))
    return merge(*parts)


def conversion_fluxes(emissions: pl.DataFrame) -> pl.DataFrame:
    """Each year's `flux` of CO2e from changes of land, by the `land_use` on either side, and its `flux_step`.

    What passes to or from forest counts for forest alone.
    """
    changed = emissions.lazy().filter(pl.col("from_land_use").is_not_null() | (pl.col("process") == "clearing"))
    pairs = changed.group_by("country", "year", "land_use", "from_land_use").agg(total("co2e_tonnes")).collect()
    pairs = pairs.with_columns(pl.col(pl.Categorical).cast(pl.String))
    sides = pl.concat_list("land_use", "from_land_use")
    use = pl.when(sides.list.contains("forest")).then(pl.lit(["forest"])).otherwise(sides)
    keys = ["country", "land_use", "year"]
    fluxes = pairs.with_columns(land_use=use).explode("land_use").group_by(keys).agg(flux=total("co2e_tonnes"))
    before = fluxes.with_columns(pl.col("year") + 1).rename({"flux": "before"})
    both = fluxes.join(before, on=keys, how="full", coalesce=True).with_columns(pl.col("flux", "before").fill_null(0))
    return both.select(*keys, "flux", flux_step=pl.col("flux") - pl.col("before"))


def _with_flux(rows: pl.DataFrame, fluxes: pl.DataFrame, use: str) -> pl.DataFrame:
    rows = rows.join(fluxes.filter(land_use=use), on=["country", "year"], how="left")
    return rows.with_columns(at_stake_co2e_tonnes=pl.col("flux").abs().fill_null(0))


def land_jumps(areas: pl.DataFrame, fluxes: pl.DataFrame) -> pl.DataFrame:
    """A use moves in one year by 1 % of the country, or 4 % of itself, and five times its usual step."""
    series, step = ["country", "subject"], pl.col("step").abs()
    uses = pl.concat(
        areas.select(
            "country",
            "year",
            "size",
            subject=pl.lit(item.replace("_", " ")),
            land_use=pl.lit(use),
            value=f"given_{item}",
            booked=f"mended_{item}" if item in MENDED else f"given_{item}",
        )
        for item, use in _USES.items()
    )
    steps = uses.drop_nulls("value").sort(*series, "year")
    steps = steps.with_columns(step=pl.col("value").diff().over(series), booked=pl.col("booked").diff().over(series))
    large = (step > LARGE_SHARE_OF_LAND * pl.col("size")) | (
        (step > 0.04 * pl.col("value")) & (step > 0.001 * pl.col("size"))
    )
    jumps = steps.filter(large, step > SMALLEST_JUMP_HA * M2_PER_HA, step > 5 * step.median().over(series))
    is_pasture, is_mended = pl.col("subject") == "pasture", pl.col("booked").abs() < step / 2
    doubt = "; it may be a break in the statistics"
    effect = (
        pl.when(is_pasture)
        .then(pl.lit("It moves no carbon, since the land around it is grassland too"))
        .when(is_mended)
        .then(pl.lit("It was taken as a break in the statistics, and mended. See land_adjustments"))
        .when(pl.col("subject") == "permanent crops", pl.col("step") < 0)
        .then(pl.lit("It was booked as felled orchards, with their biomass" + doubt))
        .when(subject="permanent crops")
        .then(pl.lit("It was booked as new orchards, with their growth" + doubt))
        .when(subject="forest")
        .then(pl.lit("It was booked as a real conversion, with its biomass and soil" + doubt))
        .otherwise(pl.lit("It was booked as a real conversion, with its soil flux" + doubt))
    )
    detail = pl.format(
        "In {}, {}, FAO's {} moves by {} in one year. {}.",
        *("country", "year", "subject", hectares(pl.col("step")), effect),
    )
    at_stake = pl.when(is_pasture | is_mended).then(0).otherwise(pl.col("flux_step").abs().fill_null(0))
    jumps = jumps.join(fluxes, on=["country", "year", "land_use"], how="left")
    return findings(jumps.with_columns(at_stake_co2e_tonnes=at_stake), detail, step / M2_PER_HA)


def guessed_destinations(areas: pl.DataFrame, series: pl.DataFrame, fluxes: pl.DataFrame) -> pl.DataFrame:
    """Forest shrinks in years that FAO gives no cropland for, so only grassland can gain."""
    held = series.filter(item="cropland", fill="held").select("country", "year")
    lost = -pl.col("forest").diff().over("country")
    shrinking = areas.sort("country", "year").with_columns(lost=lost).join(held, on=["country", "year"], how="semi")
    large = shrinking.filter(pl.col("lost") > pl.max_horizontal(0.001 * pl.col("forest"), SMALLEST_JUMP_HA * M2_PER_HA))
    detail = pl.format(
        "In {}, {}, FAO gives no cropland, so grassland gains all the area that forest loses (up to {} a year). "
        "The split between 4.B and 4.C, and the soil's loss, are then unreliable.",
        *("country", YEARS, hectares(pl.col("lost"))),
    )
    worst = worst_year(large, ["country"], pl.col("lost") / M2_PER_HA)
    return findings(_with_flux(worst, fluxes, "forest"), detail, pl.col("weight"))
