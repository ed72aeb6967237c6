"""Warns where a country's total jumps from one year to the next, and says what in its data makes it jump."""

import polars as pl

from landledger.checks.validation import findings
from landledger.methods.land.destinations import period_end
from landledger.methods.results.origins import FAO, LAND, PROJECT, STOCKS, subject_of_process
from landledger.methods.sums import total
from landledger.methods.wording import amount

LARGE_SHARE_OF_FLUX = 0.25
SMALLEST_TONNES = 10_000
ALWAYS_TONNES = 25_000_000
"""A jump of this size is told in the largest countries too."""
_DATE = ["country", "year"]
_PART = ["country", "process", "gas"]
_PROCESS, _STEP = pl.col("process"), pl.col("step")


def emission_jumps(emissions: pl.DataFrame, origins: pl.DataFrame, grid: pl.DataFrame) -> pl.DataFrame:
    """The total moves in one year by a quarter of the country's usual flux. Names the process that moved most."""
    uses = ["land_use", "from_land_use"]
    fluxes = emissions.drop_nulls("co2e_tonnes").group_by(*_PART, *uses, "year").agg(flux=total("co2e_tonnes"))
    fluxes = fluxes.with_columns(pl.col(pl.Categorical).cast(pl.String))
    leading = _leading(_steps(fluxes, _PART, grid))
    by_origin = _steps(fluxes.join(leading, on=_PART, how="semi"), [*_PART, "from_land_use"], grid)
    land_before = by_origin.sort(_STEP.abs(), "from_land_use").unique([*_PART, "year"], keep="last")
    jumps = (
        leading.join(land_before.select(*_PART, "year", "from_land_use"), on=[*_PART, "year"])
        .with_columns(subject=subject_of_process())
        .join(origins, on=[*_DATE, "subject"], how="left")
        .join(origins.filter(subject=LAND).drop("subject"), on=_DATE, how="left", suffix="_of_land")
    )
    detail = pl.format(
        "In {}, {}, the total moves by {} t CO2e in one year. The largest part, {} t, is {} from {}{}.",
        *(*_DATE, amount(pl.col("jump")), amount(_STEP), "gas", _PROCESS.str.replace("_", " "), _cause()),
    )
    size = pl.col("jump").abs()
    return findings(jumps.with_columns(at_stake_co2e_tonnes=size), detail, size)


def _steps(fluxes: pl.DataFrame, part: list[str], grid: pl.DataFrame) -> pl.DataFrame:
    """Each part's `step` from the year before, and whether it `begins` then."""
    yearly, flux = fluxes.group_by(*part, "year").agg(total("flux")), pl.col("flux")
    return (
        yearly.select(part)
        .unique()
        .join(grid, on="country")
        .join(yearly, on=[*part, "year"], how="left", nulls_equal=True)
        .sort(*part, "year")
        .with_columns(step=flux.fill_null(0).diff().over(part), begins=flux.shift().over(part).is_null())
    )


def _leading(steps: pl.DataFrame) -> pl.DataFrame:
    """For each large `jump` of a total, the part that moves most."""
    steps = steps.with_columns(jump=total("step").over(_DATE), gross=total(pl.col("flux").abs()).over(_DATE))
    usual = (LARGE_SHARE_OF_FLUX * pl.col("gross").median().over("country")).clip(SMALLEST_TONNES, ALWAYS_TONNES)
    large = steps.filter(pl.col("jump").abs() > usual)
    return large.sort(_STEP.abs(), *_PART, descending=True).unique(_DATE, keep="first")


def _cause() -> pl.Expr:
    subject, origin, of_land = pl.col("subject"), pl.col("origin"), pl.col("origin_of_land")
    is_clearing, before = _PROCESS == "clearing", pl.col("from_land_use")
    is_of_forest = (_PROCESS == "stock_difference") | (before == "forest") & _PROCESS.is_in(["clearing", "growth"])
    is_new_period = period_end(pl.col("year") - 1) == pl.col("year") - 1
    is_of_crops = (before == "cropland") | before.is_null()
    causes = (
        (pl.col("is_join"), pl.format(", where the project's data on {} are joined to published ones", subject)),
        (
            (subject == STOCKS) & pl.col("is_join_of_land"),
            ", where the project's data on land are joined to published ones",
        ),
        (pl.col("begins"), ", which has no figure the year before"),
        (
            (subject == STOCKS) & (origin == FAO) & is_new_period,
            ", as FAO's assessment begins a period with other rates of stock and area. A new survey can cause this",
        ),
        (
            is_of_forest & (subject == LAND) & (of_land == FAO) & is_new_period,
            ", as FAO's assessment begins a period with another rate of forest loss",
        ),
        (is_of_forest & (origin == FAO), ", as FAO's yearly figures of forest change their pace"),
        (
            (is_clearing | (subject == STOCKS)) & (origin == PROJECT),
            ", whose rates change in steps from one survey period to the next",
        ),
        (
            is_clearing & is_of_crops & (of_land == FAO),
            ", as FAO's cropland changes its pace. Permanent crops that shrink count as felled orchards",
        ),
        (
            _PROCESS.is_in(["soil_change", "mineralisation"]) & (of_land == FAO),
            ", as FAO's areas move in this year, or moved in the year whose transition period now ends",
        ),
        ((subject == LAND) & (of_land == FAO), ", as FAO's yearly areas change their pace"),
        (
            (subject != LAND) & origin.is_not_null(),
            pl.format(", which follows {}'s yearly figures of {}", origin, subject),
        ),
    )
    return pl.coalesce(
        *(pl.when(fits).then(pl.lit(why) if isinstance(why, str) else why) for fits, why in causes), pl.lit("")
    )
