"""Warns where a country's total jumps from one year to the next, and says what in its data makes it jump."""

import polars as pl

from landledger.checks.validation import findings
from landledger.methods.land.destinations import period_end
from landledger.methods.ordering import in_order
from landledger.methods.results.origins import FAO, LAND, PROJECT, SATELLITE, STOCKS, subject_of_process
from landledger.methods.sums import total
from landledger.methods.wording import amount

LARGE_SHARE_OF_FLUX = 0.25
SMALLEST_TONNES = 10_000
ALWAYS_TONNES = 25_000_000
"""A jump of this size is told in the largest countries too."""
_ORCHARD_PER_FIELD = 10
"""A hectare of orchard holds up to 63 t C (2006 table 5.1), and one of annual crops 5."""
_DATE = ["country", "year"]
_PART = ["country", "process", "gas"]
_PROCESS, _STEP = pl.col("process"), pl.col("step")


def emission_jumps(
    emissions: pl.DataFrame, origins: pl.DataFrame, orchards: pl.DataFrame, grid: pl.DataFrame
) -> pl.DataFrame:
    """The total moves in one year by a quarter of the country's usual flux. Names the process that moved most."""
    uses = ["land_use", "from_land_use"]
    summed = emissions.lazy().drop_nulls("co2e_tonnes").group_by(*_PART, *uses, "year").agg(flux=total("co2e_tonnes"))
    fluxes, grid = summed.collect(), grid.cast({pl.String: pl.Categorical})
    leading = _leading(_steps(fluxes, _PART, grid))
    by_origin = _steps(fluxes.join(leading, on=_PART, how="semi"), [*_PART, "from_land_use"], grid)
    land_before = by_origin.sort(_STEP.abs(), "from_land_use").unique([*_PART, "year"], keep="last")
    jumps = (
        leading.join(land_before.select(*_PART, "year", "from_land_use"), on=[*_PART, "year"])
        .cast({pl.Categorical: pl.String})
        .with_columns(subject=subject_of_process())
        .join(origins, on=[*_DATE, "subject"], how="left")
        .join(origins.filter(subject=LAND).drop("subject"), on=_DATE, how="left", suffix="_of_land")
        .join(orchards, on=_DATE, how="left")
    )
    what = pl.format(
        "In {}, {}, the total moves by {} t CO2e in one year. The largest part, {} t, is {} from {}.",
        *("country", "year", amount(pl.col("jump")), amount(_STEP), "gas", _PROCESS.str.replace("_", " ")),
    )
    detail = pl.concat_str(what, _cause(), separator=" ", ignore_nulls=True)
    size = pl.col("jump").abs()
    return findings(jumps.with_columns(at_stake_co2e_tonnes=size), detail, size)


def felled_orchards(changes: pl.DataFrame, classes: pl.DataFrame, grid: pl.DataFrame) -> pl.DataFrame:
    """For each year, whether what is cleared on cropland `moves_with_orchards`, more than with annual crops."""
    crops = classes.filter(land_use="cropland").select(from_class="class", is_woody=pl.col("system") == "perennial")
    area, is_woody = pl.col("area_ha").cast(pl.Float64), pl.col("is_woody")
    left = changes.join(crops, on="from_class").group_by(_DATE)
    yearly = grid.join(left.agg(woody=total(area * is_woody), annual=total(area * ~is_woody)), on=_DATE, how="left")
    woody, annual = (pl.col(kind).fill_null(0).diff().abs().over("country") for kind in ("woody", "annual"))
    return yearly.sort(_DATE).select(*_DATE, moves_with_orchards=_ORCHARD_PER_FIELD * woody > annual)


def _steps(fluxes: pl.DataFrame, part: list[str], grid: pl.DataFrame) -> pl.DataFrame:
    """Each part's `step` from the year before, and whether it `begins` then."""
    yearly, flux = fluxes.group_by(*part, "year").agg(total("flux")), pl.col("flux")
    return (
        yearly.select(part)
        .unique()
        .join(grid, on="country")
        .join(yearly, on=[*part, "year"], how="left", nulls_equal=True)
        .pipe(in_order, [*part, "year"])
        .with_columns(goes_on=pl.struct(part).rle_id().diff() == 0)
        .with_columns(
            step=pl.when("goes_on").then(flux.fill_null(0).diff()),
            begins=pl.when("goes_on").then(flux.shift()).is_null(),
        )
    )


def _leading(steps: pl.DataFrame) -> pl.DataFrame:
    """For each large `jump` of a total, the part that moves most."""
    steps = steps.with_columns(jump=total("step").over(_DATE), gross=total(pl.col("flux").abs()).over(_DATE))
    usual = (LARGE_SHARE_OF_FLUX * pl.col("gross").median().over("country")).clip(SMALLEST_TONNES, ALWAYS_TONNES)
    large = steps.filter(pl.col("jump").abs() > usual)
    return large.sort(_STEP.abs(), *_PART, descending=True).unique(_DATE, keep="first")


def _cause() -> pl.Expr:
    """A sentence on what makes the leading process move: the first that fits."""
    subject, origin, before = pl.col("subject"), pl.col("origin"), pl.col("from_land_use")
    is_clearing, of_stocks, of_land = _PROCESS == "clearing", subject == STOCKS, subject == LAND
    is_of_forest = of_stocks | ((before == "forest") & _PROCESS.is_in(["clearing", "growth"]))
    is_of_orchards = is_clearing & ((before == "cropland") | before.is_null()) & pl.col("moves_with_orchards")
    is_new_period = period_end(pl.col("year") - 1) == pl.col("year") - 1
    is_faos = origin == FAO
    joined = pl.when("is_join").then(subject).when(of_stocks, "is_join_of_land").then(pl.lit(LAND))
    return (
        pl.when(joined.is_not_null())
        .then(pl.format("The project's data on {} are joined to FAO's or the satellite's here.", joined))
        .when("begins", ~of_land)
        .then(pl.lit("It has no figure the year before."))
        .when(of_stocks, is_faos, is_new_period)
        .then(
            pl.lit("FAO's assessment begins a period with other rates of stock and area. A new survey can cause this.")
        )
        .when(is_of_forest, is_faos, is_new_period)
        .then(pl.lit("FAO's assessment begins a period with another rate of forest loss."))
        .when(is_of_forest, is_faos)
        .then(pl.lit("FAO's yearly figures of forest change their pace."))
        .when(is_of_orchards, is_faos)
        .then(pl.lit("FAO's permanent crops shrink at another pace, which counts as felled orchards."))
        .when(is_of_orchards)
        .then(pl.lit("Another area of orchards is felled than in the year before."))
        .when(is_clearing | of_stocks, origin == PROJECT)
        .then(pl.lit("Its rates change in steps from one survey period to the next."))
        .when(_PROCESS.is_in(["soil_change", "mineralisation"]), is_faos)
        .then(pl.lit("FAO's areas move in this year, or moved in the year whose transition period now ends."))
        .when(of_land, is_faos)
        .then(pl.lit("FAO's yearly areas change their pace."))
        .when(is_faos)
        .then(pl.format("It follows FAO's yearly figures of {}.", subject))
        .when(origin == SATELLITE)
        .then(pl.lit("It follows the area that the satellite saw burn."))
        .when(~of_land, origin == PROJECT)
        .then(pl.format("It follows the project's yearly figures of {}.", subject))
    )
