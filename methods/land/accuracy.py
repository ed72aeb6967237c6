"""A map against its reference sample: adjusted areas, the error matrix and accuracies (Olofsson et al. 2014).

Each function takes one row for each point, with its first `class` and its `last_class`.
"""

import polars as pl

from landledger.methods.land import samples
from landledger.methods.land.points import Z_95
from landledger.methods.sums import total

_PAIR = ["from_class", "to_class"]
_PERIOD = ["start_year", "year"]
_AREA, _ERROR = pl.col("area_ha"), pl.col("standard_error_ha")


def _as_pairs(points: pl.DataFrame) -> pl.DataFrame:
    return points.select(
        "country",
        "design",
        "stratum",
        "weight",
        start_year="first",
        year="last",
        from_class="class",
        to_class="last_class",
    )


def _estimated(found: pl.DataFrame, points: pl.DataFrame, *keys: str) -> pl.DataFrame:
    strata = samples.moments(points)
    return samples.estimates(samples.moments(found, *keys), strata, strata, list(keys))


def adjusted_areas(points: pl.DataFrame) -> pl.DataFrame:
    pairs = _as_pairs(points)
    return _estimated(pairs, pairs, *_PERIOD, *_PAIR).with_columns(margin_ha=Z_95 * _ERROR)


def error_matrix(points: pl.DataFrame, claims: pl.DataFrame) -> pl.DataFrame:
    pairs = _as_pairs(points).drop_nulls("stratum")
    cell = ["country", "stratum", *_PAIR]
    understood = claims.select("country", "stratum", understood=True).unique()
    return (
        _estimated(pairs, pairs, *_PERIOD, "stratum", *_PAIR)
        .join(claims, on=cell, how="left", maintain_order="left")
        .join(understood, on=["country", "stratum"], how="left", maintain_order="left")
        .with_columns(
            share=_AREA / total("area_ha").over("country"),
            agrees=pl.when("understood").then(pl.col("mapped_as").is_not_null()),
        )
    )


def accuracies(points: pl.DataFrame, claims: pl.DataFrame) -> pl.DataFrame:
    """For each stratum that claims something, its user's and producer's accuracy; overall, if every stratum does."""
    pairs = _as_pairs(points).drop_nulls("stratum")
    stratum = ["country", "stratum"]
    fitting = pairs.join(claims.rename({"stratum": "claim"}), on=["country", *_PAIR])
    # Each row is the land of one stratum that truly is what some stratum claims.
    true_land = _estimated(fitting, pairs, "claim", "stratum").with_columns(variance=_ERROR**2)
    is_own = pl.col("claim") == pl.col("stratum")
    of_claims = true_land.group_by("country", stratum="claim").agg(
        right=total(_AREA * is_own),
        truly=total(_AREA),
        own_variance=total(pl.col("variance") * is_own),
        other_variance=total(pl.col("variance") * ~is_own),
        is_known=~pl.col("variance").has_nulls(),
    )
    strata = (
        pairs.group_by(stratum)
        .agg(mapped=total("weight"))
        .join(claims.select(*stratum, "mapped_as").unique(), on=stratum, how="left")
        .join(of_claims, on=stratum, how="left")
        .with_columns(pl.col("right", "truly", "own_variance").fill_null(0), pl.col("is_known").fill_null(True))
    )
    claiming = strata.drop_nulls("mapped_as")
    measures = pl.concat([_users(claiming), _producers(claiming), _overall(strata)], how="diagonal")
    return measures.sort("country", "stratum", "measure", nulls_last=True)


def _measure(rows: pl.DataFrame, name: str, part: pl.Expr, whole: pl.Expr, variance: pl.Expr) -> pl.DataFrame:
    error = pl.when("is_known").then(variance.sqrt() / whole)
    labels = pl.col("^(country|stratum|mapped_as)$")
    return rows.filter(whole > 0).select(labels, measure=pl.lit(name), accuracy=part / whole, standard_error=error)


def _users(strata: pl.DataFrame) -> pl.DataFrame:
    return _measure(strata, "users", pl.col("right"), pl.col("mapped"), pl.col("own_variance"))


def _producers(strata: pl.DataFrame) -> pl.DataFrame:
    """A ratio of two estimates, whose variance comes from the stratum itself and from all the others."""
    accuracy = pl.col("right") / pl.col("truly")
    variance = (1 - accuracy) ** 2 * pl.col("own_variance") + accuracy**2 * pl.col("other_variance")
    return _measure(strata, "producers", pl.col("right"), pl.col("truly"), variance)


def _overall(strata: pl.DataFrame) -> pl.DataFrame:
    understood = strata.filter(~pl.col("mapped_as").has_nulls().over("country"))
    sums = understood.group_by("country").agg(
        total("right"), total("mapped"), total("own_variance"), pl.col("is_known").all()
    )
    return _measure(sums, "overall", pl.col("right"), pl.col("mapped"), pl.col("own_variance"))
