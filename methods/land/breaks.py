"""Takes statistical breaks out of FAO's yearly areas, so that they are not booked as conversions.

A series has to be consistent in time (2006 volume 1, chapter 5). Two faults are mended, each by a technique of that
chapter: a dip or peak that reverses is interpolated, and a lone jump is spliced. Anything else is left as it is.
"""

from typing import Final

import polars as pl

ITEMS: Final = ("permanent_crops", "cropland", "settlements")
"""In the order in which they are mended. Pasture moves no carbon, and forest has to stay FAO's own."""
SMALLEST_HA: Final = 1000
SMALLEST_DIP: Final = 0.02
SMALLEST_JUMP: Final = 0.04
TIMES_THE_USUAL: Final = 5
LONGEST_DIP_YEARS: Final = 3
NEARBY_YEARS: Final = 10
FEWEST_YEARS: Final = 5
_MOST_FAULTS = 12

_YEAR, _AREA, _STEP, _EXCESS = pl.col("year"), pl.col("area"), pl.col("step"), pl.col("excess")
_DIP = "A dip or peak in FAO's series that reverses within three years is interpolated"
_JUMP = "FAO's series has a lone jump in {}, taken as a new definition; the years before are brought to its level"


def mend_breaks(observed: pl.DataFrame) -> pl.DataFrame:
    """The observations of `ITEMS` with their mended `value`, and the `reason` where it is not FAO's."""
    given = observed.filter(pl.col("item").is_in(ITEMS)).drop_nulls("value")
    if given.is_empty():
        return given.with_columns(reason=pl.lit(None, pl.String))
    areas = (
        observed.pivot("item", [*ITEMS, "forest"], index=["country", "year"], values="value")
        .with_columns(pl.lit(None, pl.String).alias(f"why_{item}") for item in ITEMS)
        .sort("country", "year")
    )
    for item in ITEMS:
        areas = _mend_item(areas, item)
    mended = pl.concat(
        areas.select("country", "year", item=pl.lit(item), value=item, reason=f"why_{item}") for item in ITEMS
    )
    return given.drop("value").join(mended, on=["country", "year", "item"])


def _mend_item(areas: pl.DataFrame, item: str) -> pl.DataFrame:
    """One fault of each country at a time, since a large one hides those near it."""
    suspects, sound = areas, []
    for _ in range(_MOST_FAULTS):
        steps = _steps(suspects, item).filter(pl.col("abrupt").any().over("country"))
        if steps.is_empty():
            break
        faults = pl.concat([_dips(steps), _jumps(steps)]).unique("country", keep="first")
        if faults.is_empty():
            break
        sound.append(suspects.join(faults, on="country", how="anti"))
        suspects = _corrected(suspects.join(faults, on="country", maintain_order="left"), item)
    return pl.concat([*sound, suspects]).sort("country", "year")


def _at(value: pl.Expr, years_later: int) -> pl.Expr:
    """The rows are sorted by country and year, and `place` numbers the countries."""
    place = pl.col("place")
    return pl.when(place.shift(-years_later) == place).then(value.shift(-years_later))


def _steps(areas: pl.DataFrame, item: str) -> pl.DataFrame:
    """Each year's `step`, its `excess` over the `trend` of the years nearby, and whether it is `abrupt`."""

    def usual(value: pl.Expr) -> pl.Expr:
        return value.rolling_median(2 * NEARBY_YEARS + 1, min_samples=FEWEST_YEARS - 1, center=True).over("country")

    follows = _YEAR - _at(_YEAR, -1) == 1
    steps = (
        areas.select("country", "year", "forest", area=item)
        .drop_nulls("area")
        .with_columns(place=pl.col("country").rle_id(), row=pl.int_range(pl.len()))
        .with_columns(
            step=pl.when(follows).then(_AREA - _at(_AREA, -1)),
            level=pl.max_horizontal(_AREA, _at(_AREA, -1)),
            forest_excess=pl.col("forest").diff().diff().over("country"),
        )
        .with_columns(trend=usual(_STEP))
        .with_columns(excess=_STEP - pl.col("trend"))
    )
    is_large = _EXCESS.abs() > pl.max_horizontal(
        SMALLEST_HA, SMALLEST_DIP * pl.col("level"), TIMES_THE_USUAL * usual(_EXCESS.abs())
    )
    goes_on = pl.max_horizontal(_at(_EXCESS, -1) / _EXCESS, _at(_EXCESS, 1) / _EXCESS) > 1 / 2
    # Where the forest moves the other way just as suddenly, two statistics agree that land was converted.
    is_confirmed = (pl.col("forest_excess") / _EXCESS < -1 / 2).fill_null(False)
    return steps.with_columns(abrupt=is_large & (_STEP * _EXCESS > 0) & ~goes_on & ~is_confirmed)


def _faults(rows: pl.DataFrame, *, last: pl.Expr, is_dip: bool) -> pl.DataFrame:
    """A fault lies between the sound years `before` and `after`."""
    return rows.select("country", "trend", before=_YEAR - 1, after=last, is_dip=is_dip)


def _dips(steps: pl.DataFrame) -> pl.DataFrame:
    """An abrupt step that another, of about its size, takes back. The shortest come first."""
    abrupt = steps.filter("abrupt")
    length, taken_back = pl.col("year_back") - _YEAR, -pl.col("excess_back") / _EXCESS
    pairs = abrupt.join(abrupt, on="place", suffix="_back")
    has_every_year = pl.col("row_back") - pl.col("row") == length
    dips = pairs.filter(length.is_between(1, LONGEST_DIP_YEARS), has_every_year, taken_back.is_between(1 / 2, 2))
    return _faults(dips.sort(length, "year"), last=pl.col("year_back"), is_dip=True)


def _jumps(steps: pl.DataFrame) -> pl.DataFrame:
    """An abrupt step with no other like it nearby. A trend that is reported in stairs has several, and stays."""
    distance = (pl.col("row_nearby") - pl.col("row")).abs()
    alone = (
        steps.filter("abrupt")
        .join(steps[["place", "row", "step"]], on="place", suffix="_nearby")
        .filter(distance.is_between(1, NEARBY_YEARS))
        .filter((pl.col("step_nearby") / _STEP).max().over("row") < 1 / 3)
    )
    # At either end of a series a jump cannot be told from a dip, or from the start of a trend.
    is_inside = _at(_STEP, -1).is_not_null() & _at(_STEP, 1).is_not_null()
    is_alone = pl.col("row").is_in(alone["row"].implode())
    # Nor is it a new level if it makes up for the years just before, or those just after take half of it back.
    beside = [
        pl.sum_horizontal(_at(_EXCESS, side * years) for years in range(1, length + 1)) / _EXCESS
        for side in (-1, 1)
        for length in range(1, LONGEST_DIP_YEARS + 1)
    ]
    lasts = pl.min_horizontal(beside) > -1 / 2
    jumps = steps.filter("abrupt", is_inside, is_alone, lasts, _STEP.abs() > SMALLEST_JUMP * pl.col("level"))
    return _faults(jumps.reverse(), last=_YEAR, is_dip=False)


def _in_year(value: pl.Expr, which: str) -> pl.Expr:
    return value.filter(pl.col(which) == _YEAR).first().over("country")


def _corrected(areas: pl.DataFrame, item: str) -> pl.DataFrame:
    """`areas` carry their country's fault. The latest definition is the one that is kept."""
    area, before, after = pl.col(item), pl.col("before"), pl.col("after")
    opening, closing = _in_year(area, "before"), _in_year(area, "after")
    on_line = opening + (closing - opening) * (_YEAR - before) / (after - before)
    joint = (closing - pl.col("trend")).clip(lower_bound=0)
    # Adding to a level that was too low and scaling one that was too high enlarges no earlier change.
    spliced = pl.when(joint > opening).then(area + joint - opening).otherwise(area * joint / opening)
    mended = (
        pl.when("is_dip", before < _YEAR, after > _YEAR)
        .then(on_line)
        .when(~pl.col("is_dip"), after > _YEAR)
        .then(spliced)
    )
    areas = areas.with_columns(
        correction=mended - area, why=pl.when("is_dip").then(pl.lit(_DIP)).otherwise(pl.format(_JUMP, after))
    )
    if item == "permanent_crops":
        areas = _with_correction(areas, "cropland", _moved_cropland_too())
    return _with_correction(areas, item, pl.lit(True)).drop("trend", "before", "after", "is_dip", "correction", "why")


def _moved_cropland_too() -> pl.Expr:
    """Whether a fault in permanent crops is in the total of cropland. If not, it only moved land to arable."""
    cropland = pl.col("cropland")

    def roughness(area: pl.Expr) -> pl.Expr:
        in_fault = _YEAR.is_between("before", "after", closed="right")
        return area.diff().abs().filter(in_fault).cum_sum().last().over("country")

    return roughness(cropland + pl.col("correction").fill_null(0)) < roughness(cropland)


def _with_correction(areas: pl.DataFrame, item: str, applies: pl.Expr) -> pl.DataFrame:
    correction = pl.when(applies).then("correction")
    return areas.with_columns(
        (pl.col(item) + correction.fill_null(0)).clip(lower_bound=0),
        pl.coalesce(pl.when(correction != 0).then("why"), f"why_{item}").alias(f"why_{item}"),
    )
