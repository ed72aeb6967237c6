"""Areas and their standard errors from a stratified sample of points (Olofsson et al. 2014).

A point has a `weight`, the hectares that it stands for, and a `design`, the number of its sampling stratum.
"""

from difflib import get_close_matches

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.land import M2_PER_HA, to_m2
from landledger.methods.sums import total
from landledger.methods.wording import cite, fold

_STRATUM = ["country", "stratum"]
_SHOWN = 10


def weighted(points: pl.DataFrame, mapped: pl.DataFrame) -> pl.DataFrame:
    """Gives each spell of a point its `weight`, its `design`, and its area `each` in whole square metres.

    Where a country has mapped areas, a stratum's area is shared among its points. A region, zone, climate or soil
    is only a label: nobody fixed its size before drawing the points.
    """
    points = _under_one_spelling(points, mapped)
    is_mapped = pl.col("country").is_in(mapped["country"].implode())
    _refuse_unweighted(points.filter(~is_mapped))
    given = pl.col("area_ha").cast(pl.Float64)
    points = points.with_columns(each=to_m2(pl.col("area_ha")), weight=given, given_ha=given)
    if not mapped.is_empty():
        shares = _shares(points.filter(is_mapped).unique("number", keep="first", maintain_order=True), mapped)
        points = points.update(shares, on="number").with_columns(
            area_ha=pl.when(is_mapped).then(pl.col("weight").cast(points["area_ha"].dtype)).otherwise("area_ha")
        )
    # Without named strata, points of one weight were drawn together.
    drawn_with = pl.struct(*_STRATUM, pl.when(pl.col("stratum").is_null()).then("each"))
    return points.with_columns(design=drawn_with.rank("dense"))


def _under_one_spelling(points: pl.DataFrame, mapped: pl.DataFrame) -> pl.DataFrame:
    names = points.select(_STRATUM).drop_nulls().unique().sort(_STRATUM)
    if names.is_empty():
        return points
    both = pl.concat([mapped.select(_STRATUM), names])
    first = pl.col("stratum").first().over("country", fold(pl.col("stratum")))
    spelled = points.join(both.with_columns(spelled=first).unique(), on=_STRATUM, how="left", maintain_order="left")
    return spelled.with_columns(stratum="spelled").drop("spelled")


def _refuse_unweighted(points: pl.DataFrame) -> None:
    bare = points.filter(pl.col("area_ha").is_null())
    if not bare.is_empty():
        raise InputError(
            f"{lines}: these points of {country} have no area. Give each the hectares that it stands for in a column "
            "area_ha, or give each a stratum and add a table of mapped areas."
            for country, lines in cite(bare, ["country"]).iter_rows()
        )


def _shares(points: pl.DataFrame, mapped: pl.DataFrame) -> pl.DataFrame:
    """Each point's part of its stratum. The parts add up to the square metre."""
    _refuse_strangers(points, mapped)
    whole, turn, size = to_m2(pl.col("mapped_ha")), pl.int_range(pl.len()).over(_STRATUM), pl.len().over(_STRATUM)
    placed = points.join(mapped.select(*_STRATUM, mapped_ha="area_ha"), on=_STRATUM).sort("class", "number")
    return placed.select("number", each=whole // size + (turn < whole % size), weight=whole / size / M2_PER_HA)


def _refuse_strangers(points: pl.DataFrame, mapped: pl.DataFrame) -> None:
    """A point without a stratum would stand for no land, and a stratum without points would vanish."""
    sized = mapped.filter(pl.col("area_ha") > 0)
    unknown = points.join(sized, on=_STRATUM, how="anti")
    problems = [
        (
            f"{lines}: the stratum '{name}' has no mapped area in {country}. Correct it, or add its area."
            if name
            else f"{lines}: these points have no stratum, though {country} has mapped areas. Give each its stratum."
        )
        + "".join(f" Did you mean '{near}'?" for near in get_close_matches(name or "", sized["stratum"].to_list(), 1))
        for country, name, lines in cite(unknown, _STRATUM).head(_SHOWN).iter_rows()
    ]
    unsampled = sized.join(points, on=_STRATUM, how="anti").head(_SHOWN)
    problems += [
        f"{file} line {line}: no point of {country} lies in the stratum '{name}', so its {area:,.0f} ha would be "
        "lost. Add its points, with a column stratum, or join it to another stratum."
        for country, name, area, file, line in unsampled.select(*_STRATUM, "area_ha", "file", "line").iter_rows()
    ]
    if problems:
        raise InputError(problems)


def moments(points: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """For each sampling stratum and key: the number of `points`, and the sums of their `weights` and `squares`."""
    counted = points.group_by("country", "design", "weight", *keys).agg(points=pl.len())
    count, weight = pl.col("points"), pl.col("weight")
    return added(counted.with_columns(weights=count * weight, squares=count * weight**2), *keys)


def added(parts: pl.DataFrame, *keys: str) -> pl.DataFrame:
    return parts.group_by("country", "design", *keys).agg(pl.col("points").sum(), total("weights"), total("squares"))


def estimates(found: pl.DataFrame, seen: pl.DataFrame, strata: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The area of each key, and its standard error. All three frames are `moments`.

    Of the points `seen` in a stratum, the share p was `found` to be of the key. With equal weights the stratum adds
    A p to the area and A^2 p (1 - p) / (n - 1) to the variance. The sums below extend that to unequal weights.
    """
    when = [name for name in seen.columns if name not in ("points", "weights", "squares")]
    parts = found.join(seen, on=when, suffix="_seen").join(strata.select("design", whole="weights"), on="design")
    count, share = pl.col("points_seen"), pl.col("weights") / pl.col("weights_seen")
    deviations = pl.col("squares") * (1 - share) ** 2 + (pl.col("squares_seen") - pl.col("squares")) * share**2
    variance = (pl.col("whole") / pl.col("weights_seen")) ** 2 * count / (count - 1) * deviations
    parts = parts.filter(pl.col("weights_seen") > 0).with_columns(
        area_ha=pl.col("whole") * share, variance=pl.when(count > 1).then(variance)
    )
    error = pl.when(~pl.col("variance").has_nulls()).then(total("variance").sqrt())
    summed = parts.group_by("country", *keys).agg(pl.col("points").sum(), total("area_ha"), standard_error_ha=error)
    return summed.sort("country", *keys)
